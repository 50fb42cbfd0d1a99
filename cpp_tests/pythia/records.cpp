// The records that the hook leaves, for processes of each shape, and what it does on failure.
#include <fstream>

#include "runs.hpp"

namespace {

void check_tree(const Pythia8::Event& process) {
  for (int i = 5; i < process.size(); ++i) {
    const Pythia8::Particle& particle = process[i];
    if (particle.status() == -21) continue;
    CHECK_NEAR(particle.m2Calc(), particle.m2(), 1e-8 * particle.e() * particle.e());
    CHECK(particle.isFinal() != particle.isResonance() && particle.scale() > 0);
    if (particle.isFinal()) continue;
    Pythia8::Vec4 rest = particle.p();
    for (int daughter : particle.daughterList()) {
      CHECK(daughter > i && process[daughter].mother1() == i);
      rest -= process[daughter].p();
    }
    CHECK_NEAR(rest.pAbs() + std::abs(rest.e()), 0, 1e-7 * particle.e());
  }
}

int count_of(const Pythia8::Event& process, int id) {
  int count = 0;
  for (int i = 5; i < process.size(); ++i) count += process[i].id() == id;
  return count;
}

bool has_logged(Run& run, const char* words) {
  for (const auto& message : run.pythia.logger) {
    if (message.first.find(words) != std::string::npos) return true;
  }
  return false;
}

// Pythia's own checks of colour and momentum must pass every event, which must hold each of `ids`.
void check_process(Lines settings, const char* card, const std::vector<int>& ids, const char* warning = nullptr) {
  const unsigned events = 25;
  std::cout << settings.back() << std::endl;
  settings.push_back("PartonLevel:MPI = off");
  Run run(settings, card);
  CHECK(run.pythia.init());
  for (unsigned i = 0; i < events; ++i) {
    CHECK(run.pythia.next());
    check_tree(run.pythia.process);
    for (int id : ids) CHECK(count_of(run.pythia.process, id) > 0);
  }
  const spindecay::Decayer& decayer = run.hook->decayer();
  CHECK(decayer.count("born") + decayer.count("real") + decayer.count("projected") >= events);
  CHECK(!has_logged(run, "checkColours") && !has_logged(run, "not conserved"));
  CHECK(warning ? has_logged(run, warning) : !has_logged(run, "spindecay"));
}

Lines les_houches(const std::string& path) { return {"Beams:frameType = 4", "Beams:LHEF = " + path}; }

// The tops are on their pole, so the Higgs boson moves when they get their widths.
Lines higgs_events() {
  static Hepeup event;
  const int process[] = {21, 21, 6, -6, 25, 0};
  const char* const colours[] = {"501 502", "502 503", "501 0", "0 503", "0 0"};
  std::uint64_t state = 1;
  std::ofstream file("pythia_higgs.lhe");
  file.precision(17);
  file << "<LesHouchesEvents version=\"1.0\">\n<init>\n2212 2212 7000 7000 0 0 0 0 3 1\n1 0 1 1\n</init>\n";
  for (int i = 0; i < 100; ++i) {
    make_event(&event, process, 800, &state);
    file << "<event>\n5 1 1 200 0.0075 0.1\n";
    for (int row = 0; row < event.nup; ++row) {
      file << process[row] << ' ' << event.istup[row] << (row < 2 ? " 0 0 " : " 1 2 ") << colours[row];
      for (double component : event.pup[row]) file << ' ' << component;
      file << " 0 9\n";
    }
    file << "</event>\n";
  }
  file << "</LesHouchesEvents>\n";
  return les_houches("pythia_higgs.lhe");
}

void check_correlation(Lines settings, int events) {
  settings.push_back("PartonLevel:all = off");
  Run run(settings, dilepton_card);
  CHECK(run.pythia.init());
  Mean mean{};
  for (int i = 0; i < events; ++i) {
    CHECK(run.pythia.next());
    add_to_mean(&mean, pythia_cos_phi(run.pythia.process), run.pythia.info.weight());
  }
  // The leading order differs from the reference by far less than these errors.
  CHECK_NEAR(mean_value(&mean), TOP_PAIR_COS_PHI, MAX_PULL * std::hypot(mean_error(&mean), TOP_PAIR_COS_PHI_ERROR));
  CHECK(mean_value(&mean) > MAX_PULL * mean_error(&mean));
  CHECK(run.hook->decayer().parameter("width_t") == run.pythia.particleData.mWidth(6));
}

void check_header() {
  Run run(les_houches("pythia_born.lhe"), "");
  CHECK(run.pythia.init() && run.hook->decayer().parameter("width_w") == 2.0476);
}

void check_failures() {
  const Lines top_pairs = {"Top:gg2ttbar = on", "PartonLevel:all = off"};
  CHECK(!Run(top_pairs, "decay t > w+ e-").pythia.init());
  CHECK(!Run({"Top:gg2ttbar = on", "ProcessLevel:resonanceDecays = off"}, "").pythia.init());

  const std::string impossible = "set qcd_order 0; " + std::string(dilepton_card);
  Run refusing(top_pairs, impossible.c_str()), passing(top_pairs, (impossible + "; set uncorrelated pass").c_str());
  CHECK(refusing.pythia.init() && passing.pythia.init() && passing.pythia.next());
  check_tree(passing.pythia.process);
  CHECK(passing.hook->decayer().count("passed") == 1 && passing.hook->branching_factor() == 1);
  int status = SPINDECAY_OK;
  try {
    refusing.pythia.next();
  } catch (const spindecay::Error& error) {
    status = error.status();
  }
  CHECK(status == SPINDECAY_ERROR_NO_AMPLITUDE);
}

// A long-lived Higgs boson with four products, and the Z's polarisation weights.
void check_lifetime_and_weights() {
  Run run({"HiggsSM:ffbar2HZ = on", "PartonLevel:all = off"},
          "decay h > e+ ve mu- vm~; set width_h 1e-13; decay z > e+ e-; set keep_weight_for_polarization_vector [0,T]");
  CHECK(run.pythia.init() && run.pythia.next());
  const Pythia8::Event& process = run.pythia.process;
  check_tree(process);
  const Pythia8::Particle& higgs = process[5];
  CHECK(higgs.id() == 25 && higgs.daughterList().size() == 4 && higgs.tau() > 1e-6);
  CHECK((process[higgs.daughter2()].vProd() - higgs.vDec()).pAbs() == 0);
  const std::vector<double>& weights = run.hook->weights();
  CHECK(weights.size() == 3 && run.hook->decayer().weight_names()[1] == "ms_pol_23:0");
  CHECK_NEAR(weights[0] + weights[1] + weights[2], 1, 1e-12);
}

}  // namespace

int main() {
  check_lifetime_and_weights();
  check_correlation({"Top:gg2ttbar = on", "Top:qqbar2ttbar = on"}, 6000);
  check_header();
  check_failures();
  check_process({"Top:gg2ttbar = on"}, "", {24, -24});
  check_process({"Top:qq2tq(t:W) = on", "Top:ffbar2tqbar(s:W) = on"}, "", {});
  check_process({"WeakDoubleBoson:ffbar2WW = on"}, "decay w+ > ta+ vt", {-15});
  check_process({"WeakZ0:gmZmode = 2", "WeakDoubleBoson:ffbar2gmZgmZ = on"}, "decay z > e+ e-; decay z > u u~",
                {11, -2});
  check_process({"WeakDoubleBoson:ffbar2ZW = on"}, "", {}, "gmZmode");
  check_process({"24:onMode = off", "24:onIfAny = 11", "WeakSingleBoson:ffbar2W = on"}, "", {}, "onMode");
  check_process({"PhaseSpace:pTHatMin = 20", "WeakBosonAndParton:qg2Wq = on"}, "", {});
  check_process({"HiggsSM:gg2Httbar = on"}, "decay t > w+ b, w+ > j j", {25});
  check_process({"Top:gg2ttbar = on", "SecondHard:generate = on", "SecondHard:SingleW = on"}, "", {6});
  check_process(higgs_events(), POLES_CARD, {25});
  check_process(les_houches("pythia_born.lhe"), dilepton_card, {-11, 13});
  check_process(les_houches("pythia_decayed.lhe"), "set redecay true; decay t > w+ b, w+ > mu+ vm", {-13, 13});
}
