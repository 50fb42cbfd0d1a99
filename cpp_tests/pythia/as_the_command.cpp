// The hook finds the header wherever Pythia's events come from, and can give Pythia the command's weights.
#include <fstream>

#include "runs.hpp"

namespace {

const Lines hard_process_only = {"PartonLevel:all = off", "Check:event = off"};
const std::string weighing_card = std::string(dilepton_card) + "; decay w+ > e+ ve; decay w- > j j; set reweight wide width_t=3";

// Repeats the event of polarised.lhe, under this version of the format.
std::string polarised_sample(const std::string& version, bool hides_process) {
  std::ostringstream whole;
  whole << std::ifstream("polarised.lhe").rdbuf();
  std::string text = whole.str();
  text.replace(text.find("1.0"), 3, version);
  const std::size_t start = text.find("<event>"), end = text.find("</LesHouchesEvents>");
  const std::string event = text.substr(start, end - start);
  for (int copy = 0; copy < 3; ++copy) text.insert(start, event);
  if (hides_process) {
    text.insert(text.find("</MG5ProcCard>"), "]]>\n");
    text.insert(text.find("import model"), "<![CDATA[\n");
  }
  const std::string path = "polarised_" + version + (hides_process ? "_cdata" : "") + ".lhe";
  std::ofstream(path) << text;
  return path;
}

void check_longitudinal(const std::string& path, bool has_own_reader, const std::string& more_card = "") {
  Lines settings = hard_process_only;
  settings.push_back(has_own_reader ? "Beams:frameType = 5" : "Beams:frameType = 4");
  if (!has_own_reader) settings.push_back("Beams:LHEF = " + path);
  Run run(settings, (more_card + "decay w+ > e+ ve; set write_density true").c_str());
  if (has_own_reader) {
    auto* info = const_cast<Pythia8::Info*>(&run.pythia.info);
    run.pythia.setLHAupPtr(std::make_shared<Pythia8::LHAupLHEF>(info, path.c_str(), nullptr, true));
  }
  CHECK(run.pythia.init() && run.pythia.next());
  CHECK_NEAR(run.hook->decayer().density()(1, 1).real(), 1, 1e-9);
}

// A sample of two processes, whose branching factors differ, with a weight for other couplings.
void write_mixed_sample(const char* path, int strategy, const std::string& id) {
  std::ofstream file(path);
  file << "<LesHouchesEvents version=\"3.0\">\n<header>\n<slha>\nBLOCK MASS\n6 175\n24 80\nDECAY 6 1.5\n</slha>\n"
       << "<initrwgt>\n<weight id=\"" << id << "\">set param_card decay 6 2.0</weight>\n</initrwgt>\n</header>\n<init>\n"
       << "2212 2212 6500 6500 0 0 0 0 " << strategy << " 2\n75 1 100 1\n25 1 100 2\n</init>\n";
  for (int event = 0; event < 40; ++event) {
    file << "<event>\n4 " << (event % 4 ? 1 : 2) << " 100 160 0.0078 0.1\n2 -1 0 0 501 0 0 0 185 185 0 0 9\n";
    if (event % 4) {
      file << "-2 -1 0 0 0 502 0 0 -185 185 0 0 9\n6 1 1 2 501 0 36 0 48 185 175 0 9\n-6 1 1 2 0 502 -36 0 -48 185 175 0 9\n";
    } else {
      file << "-2 -1 0 0 0 501 0 0 -185 185 0 0 9\n24 1 1 2 0 0 100 0 133.510299228 185 80 0 9\n"
           << "-24 1 1 2 0 0 -100 0 -133.510299228 185 80 0 9\n";
    }
    file << "<rwgt>\n<wgt id=\"" << id << "\">170</wgt>\n</rwgt>\n</event>\n";
  }
  file << "</LesHouchesEvents>\n";
}

// Runs side by side with and without the option, and compares what Pythia's HepMC3 writer reads.
void check_scaling(Lines settings, int events, const std::string& id = "input", const std::string& pythias_name = "input") {
  settings.insert(settings.end(), hard_process_only.begin(), hard_process_only.end());
  Run plain(settings, weighing_card.c_str()), scaled(settings, nullptr);
  scaled.pythia.addUserHooksPtr(std::make_shared<spindecay::PythiaHook>(weighing_card, spindecay::PythiaHook::scale_weights));
  // With a second hook, Pythia tells each of them twice that an event has ended.
  scaled.pythia.addUserHooksPtr(std::make_shared<Pythia8::UserHooks>());
  CHECK(plain.pythia.init() && scaled.pythia.init());
  const Pythia8::Info &before = plain.pythia.info, &after = scaled.pythia.info;
  double weights = 0, scaled_weights = 0;
  for (int event = 0; event < events; ++event) {
    CHECK(plain.pythia.next() && scaled.pythia.next());
    const double factor = plain.hook->branching_factor();
    std::vector<double> expected = before.weightValueVector();
    std::vector<std::string> names = before.weightNameVector();
    for (std::size_t i = 0; i < names.size(); ++i) {
      const bool is_input = names[i].find(pythias_name) != std::string::npos;
      expected[i] *= factor * (is_input ? plain.hook->decayer().weight_correction(id) : 1);
    }
    CHECK(!before.isLHA() || event % 4 == 0 || plain.hook->decayer().weight_correction(id) != 1);
    expected.push_back(expected[0] * plain.hook->weights().at(0));
    names.push_back("wide");
    CHECK(after.weightNameVector() == names);
    for (std::size_t i = 0; i < names.size(); ++i) {
      CHECK_NEAR(after.weightValueByIndex(static_cast<int>(i)), expected[i], 1e-12 * std::fabs(expected[i]));
    }
    weights += before.weight();
    scaled_weights += before.weight() * factor;
    CHECK_NEAR(after.sigmaGen() / before.sigmaGen(), scaled_weights / weights, 1e-12);
  }
  CHECK(scaled_weights < 0.5 * weights);
  // The end of a file changes nothing.
  if (before.isLHA()) CHECK(!plain.pythia.next() && !scaled.pythia.next());
  CHECK_NEAR(after.sigmaGen() / before.sigmaGen(), scaled_weights / weights, 1e-12);
  CHECK_NEAR(after.weightSum() / before.weightSum(), scaled_weights / weights, 1e-12);
}

}  // namespace

int main() {
  check_longitudinal(polarised_sample("1.0", true), false);
  check_longitudinal(polarised_sample("1.0", false), true);
  check_longitudinal(polarised_sample("3.0", true), true);
  check_longitudinal(polarised_sample("1.0", true), true, "import polarised.lhe; ");
  for (int strategy : {-4, 3}) {
    write_mixed_sample("mixed.lhe", strategy, "input");
    check_scaling({"Beams:frameType = 4", "Beams:LHEF = mixed.lhe"}, 40);
  }
  write_mixed_sample("mixed.lhe", -4, "1006");
  check_scaling({"Beams:frameType = 4", "Beams:LHEF = mixed.lhe"}, 40, "1006", "MUR2.0_MUF0.5");
  check_scaling({"Top:gg2ttbar = on", "Top:qqbar2ttbar = on"}, 20);
}
