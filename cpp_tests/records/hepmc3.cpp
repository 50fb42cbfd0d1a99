// The HepMC3 adaptor. The argument is a file of Pythia 8's showered top pairs, whose W's are undecayed.
#include <HepMC3/ReaderAscii.h>
#include <HepMC3/WriterAscii.h>

#include "gen_event.hpp"

namespace {

using HepMC3::GenEvent;
using spindecay::HepMC3Decayer;

const std::string ON_SHELL = DILEPTON_CARD "; set spinmode onshell";
Hepeup rows;

std::string as_text(const GenEvent &event) {
  std::ostringstream text;
  {
    HepMC3::WriterAscii writer(text);
    writer.write_event(event);
  }
  return text.str();
}

void all_channels_make_sound_vertices() {
  HepMC3Decayer decayer("set mass_t 175");
  GenEvent event;
  int taus = 0;
  for_each_event(rows, 200, [&] {
    fill(event, rows);
    CHECK(decayer.decay(event) == 1 && event.weights()[0] == rows.xwgtup);
    CHECK(event.vertices().size() == 5 && static_cast<int>(event.particles().size()) == rows.nup + 8);
    check_decayed(event);
    // The tops have new masses, and the hard vertex still balances.
    Four in{}, out{};
    for (const auto &particle : event.vertices()[0]->particles_in()) in = in + momentum(particle);
    for (const auto &particle : event.vertices()[0]->particles_out()) out = out + momentum(particle);
    check_equal(in, out, 1e-7 * in[3]);
    CHECK(find(event, 6)->generated_mass() != 175);
    for (const auto &particle : event.particles()) {
      const auto spin = particle->attribute<HepMC3::DoubleAttribute>("spin");
      CHECK(std::abs(particle->pid()) == 15 ? spin && std::fabs(spin->value()) == 1 : !spin);
      taus += static_cast<bool>(spin);
    }
  });
  CHECK(taus > 0);
}

void mev_gives_the_same_correlation() {
  HepMC3Decayer decayer(DILEPTON_CARD);
  GenEvent event;
  Mean mean{};
  for_each_event(rows, 3000, [&] {
    fill(event, rows);
    event.set_units(HepMC3::Units::MEV, HepMC3::Units::CM);
    decayer.decay(event);
    check_decayed(event);
    CHECK_NEAR(find(event, 24)->generated_mass(), 80400, 32000);
    auto p = [&](int pdg) { return momentum(find(event, pdg)); };
    add_to_mean(&mean, cos_phi(p(6).data(), p(-6).data(), p(-11).data(), p(13).data()), rows.xwgtup);
  });
  CHECK_NEAR(mean_value(&mean), TOP_PAIR_COS_PHI, 3 * mean_error(&mean));
}

void weights_and_cross_section_are_scaled() {
  for (bool scales : {true, false}) {
    HepMC3Decayer decayer(ON_SHELL + (scales ? "" : "; set scale_weights false"));
    GenEvent event;
    const auto shared = std::make_shared<HepMC3::GenCrossSection>();
    for_each_event(rows, 3, [&] {
      fill(event, rows);
      event.weights() = {2, -3};
      event.set_cross_section(shared);
      shared->set_cross_section(700, 7, 11, 12);
      shared->set_xsec(1, 800);
      const double factor = decayer.decay(event), scale = scales ? factor : 1;
      CHECK(factor < 0.02 && event.weights() == std::vector<double>({2 * scale, -3 * scale}));
      CHECK_NEAR(event.cross_section()->xsec(0), 700 * scale, 1e-12);
      CHECK_NEAR(event.cross_section()->xsec(1), 800 * scale, 1e-12);
      CHECK_NEAR(event.cross_section()->xsec_err(1), 7 * scale, 1e-12);
      CHECK(event.cross_section()->get_attempted_events() == 12 && shared->xsec(0) == 700);
    });
  }
}

void the_cross_section_takes_the_mean_factor() {
  HepMC3Decayer decayer("decay z > e+ e-");
  GenEvent event;
  uint64_t state = 1;
  const int one_z[] = {2, -2, 23, 21, 0}, two_z[] = {2, -2, 23, 23, 0};
  double sum = 0;
  for (const int *process : {one_z, two_z}) {
    make_event(&rows, process, 500, &state);
    fill(event, rows);
    // As a reader leaves it: text, with one value for all weights.
    event.weights() = {1, 1, 1};
    event.add_attribute("GenCrossSection", std::make_shared<HepMC3::StringAttribute>("1.0e+02 1.0e+00 5 6"));
    sum += decayer.decay(event);
  }
  CHECK_NEAR(event.cross_section()->xsec(), 100 * sum / 2, 1e-12);
}

// HepMC3 3.1's reader of Les Houches files gives the incoming partons status -1, and hangs all else from them.
void flat_records_decay() {
  HepMC3Decayer tops("decay t > w+ b; decay t~ > w- b~"), bosons;
  GenEvent event;
  for_each_event(rows, 20, [&] {
    tops.decay_hepeup(&rows, MAXNUP);
    fill(event, rows);
    for (const auto &particle : event.particles()) particle->set_status(rows.istup[particle->id() - 1]);
    bosons.decay(event);
    CHECK(find(event, 24)->status() == 2 && find(event, -24)->end_vertex()->particles_out().size() == 2);
  });
  CHECK(bosons.count("born") + bosons.count("real") + bosons.count("projected") == 20);
}

void redecay_replaces_the_vertices() {
  HepMC3Decayer first("decay t > w+ b, w+ > u d~; decay t~ > w- b~, w- > s c~"), plain,
      again(ON_SHELL + "; set redecay true");
  GenEvent event;
  for_each_event(rows, 20, [&] {
    fill(event, rows);
    first.decay(event);
    const std::string decayed = as_text(event);
    plain.decay(event);
    CHECK(as_text(event) == decayed);
    again.decay(event);
    CHECK(event.vertices().size() == 5 && static_cast<int>(event.particles().size()) == rows.nup + 8);
    CHECK(flow(find(event, -11), 0) == 0 && flow(find(event, -11), 1) == 0);
    check_decayed(event);
  });
}

void pythias_records_decay(const char *path) {
  HepMC3::ReaderAscii reader(path);
  HepMC3Decayer decayer;
  GenEvent event;
  unsigned events = 0;
  for (; reader.read_event(event) && !reader.failed(); events++) {
    std::vector<Four> before;
    for (const auto &particle : event.particles()) before.push_back(momentum(particle));
    decayer.decay(event);
    CHECK(event.particles().size() == before.size() + 4);
    for (std::size_t i = 0; i < before.size(); i++) CHECK(momentum(event.particles()[i]) == before[i]);
    check_decayed(event);
  }
  CHECK(events > 0 && decayer.count("born") == events);
}

void check_refused(GenEvent &event, int status) {
  HepMC3Decayer decayer(DILEPTON_CARD);
  const std::size_t particles = event.particles().size(), vertices = event.vertices().size();
  try {
    decayer.decay(event);
    CHECK(!"refused");
  } catch (const spindecay::Error &error) {
    CHECK(error.status() == status);
  }
  CHECK(event.particles().size() == particles && event.vertices().size() == vertices);
  CHECK(find(event, 6)->status() == 1 && event.weights()[0] == rows.xwgtup);
}

void bad_events_are_refused() {
  GenEvent event;
  for_each_event(rows, 1, [&] { fill(event, rows); });
  find(event, -6)->set_momentum(HepMC3::FourVector(NAN, 0, 0, 200));
  check_refused(event, SPINDECAY_ERROR_NOT_FINITE);
  fill(event, rows);
  find(event, -6)->set_pid(1000006);
  check_refused(event, SPINDECAY_ERROR_NO_AMPLITUDE);
  event.clear();
  event.weights() = {rows.xwgtup};
  event.add_particle(std::make_shared<HepMC3::GenParticle>(HepMC3::FourVector(0, 0, 0, 175), 6, 1));
  check_refused(event, SPINDECAY_ERROR_NO_HARD_PROCESS);
  event.clear();
  CHECK(HepMC3Decayer().decay(event) == 1 && event.particles().empty());
}

}  // namespace

int main(int argc, char **argv) {
  CHECK(argc == 2);
  all_channels_make_sound_vertices();
  mev_gives_the_same_correlation();
  weights_and_cross_section_are_scaled();
  the_cross_section_takes_the_mean_factor();
  flat_records_decay();
  redecay_replaces_the_vertices();
  pythias_records_decay(argv[1]);
  bad_events_are_refused();
}
