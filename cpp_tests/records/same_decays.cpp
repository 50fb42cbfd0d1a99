// The same events and seed give the same decays through /HEPEUP/, /HEPEVT/, the HepMC3 adaptor and the command,
// whose HepMC3 output is read by HepMC3 itself. The argument is the command.
#include <HepMC3/ReaderAscii.h>
#include <HepMC3/WriterAscii.h>

#include "gen_event.hpp"

namespace {

Hepeup rows, from_command;
Hepevt hepevt;
std::string command;

void run_command(const std::string &card, const std::string &input, const std::string &output) {
  FILE *file = fopen("same.card", "w");
  CHECK(file && fputs(card.c_str(), file) >= 0 && fclose(file) == 0);
  CHECK(std::system(("'" + command + "' decay " + input + " --card same.card -o " + output).c_str()) == 0);
}

Four momentum_of(const Hepeup &event, int i) {
  return {{event.pup[i][0], event.pup[i][1], event.pup[i][2], event.pup[i][3]}};
}

// The protons of quickstart.lhe's head, each the mother of the parton that goes its way.
void check_beam(const HepMC3::ConstGenParticlePtr &beam) {
  const double direction = beam->id() == 1 ? 1 : -1;
  CHECK(beam->pid() == 2212 && beam->status() == 4);
  check_equal(momentum(beam), Four{{0, 0, 7000 * direction, 7000}}, 1e-4);
  CHECK(beam->end_vertex() && beam->end_vertex()->particles_out().size() == 1);
  const auto parton = beam->end_vertex()->particles_out().front();
  CHECK(parton->status() == 21 && parton->momentum().pz() * direction > 0);
}

// `precision` is relative to each particle's energy. The rows come after `beams` particles.
void check_same(const HepMC3::GenEvent &event, double precision, int beams) {
  CHECK(static_cast<int>(event.particles().size()) == beams + rows.nup);
  for (const auto &particle : event.particles()) {
    const int i = particle->id() - 1 - beams;
    if (i < 0) {
      check_beam(particle);
      continue;
    }
    const int incoming = beams > 0 ? 21 : 4;
    CHECK(particle->pid() == rows.idup[i] && particle->status() == (rows.istup[i] < 0 ? incoming : rows.istup[i]));
    CHECK(flow(particle, 0) == rows.icolup[i][0] && flow(particle, 1) == rows.icolup[i][1]);
    CHECK(i < 2 || particle->production_vertex()->particles_in().front()->id() == beams + rows.mothup[i][0]);
    check_equal(momentum(particle), momentum_of(rows, i), precision * rows.pup[i][3]);
    const auto spin = particle->attribute<HepMC3::DoubleAttribute>("spin");
    CHECK((spin ? spin->value() : 9) == rows.spinup[i]);
  }
  CHECK_NEAR(event.weights().at(0) / rows.xwgtup, 1, precision);
}

void read_next(HepMC3::ReaderAscii &reader, HepMC3::GenEvent &event) {
  CHECK(reader.read_event(event) && !reader.failed());
}

void compare(const std::string &card) {
  HepMC3::GenEvent event;
  {
    HepMC3::WriterAscii writer("same_undecayed.hepmc");
    for_each_event(rows, 1000, [&] {
      fill(event, rows);
      writer.write_event(event);
    });
  }
  run_command(card, "quickstart.lhe", "same.lhe");
  run_command(card, "quickstart.lhe", "same_from_lhe.hepmc");
  run_command(card, "same_undecayed.hepmc", "same_from_hepmc.hepmc");
  FILE *les_houches = open_events("same.lhe");
  HepMC3::ReaderAscii from_lhe("same_from_lhe.hepmc"), from_hepmc("same_from_hepmc.hepmc");

  spindecay::Decayer for_hepeup(card), for_hepevt(card);
  spindecay::HepMC3Decayer for_hepmc3(card);
  for_each_event(rows, 1000, [&] {
    hepevt.fill(rows);
    fill(event, rows);
    double weight = rows.xwgtup;
    for_hepeup.decay_hepeup(&rows, MAXNUP);
    spindecay::check(hepevt.decay(for_hepevt, &weight));
    for_hepmc3.decay(event);
    check_same(event, 0, 0);

    CHECK(read_event(les_houches, &from_command));
    CHECK(hepevt.nhep == rows.nup && from_command.nup == rows.nup && weight == rows.xwgtup);
    for (int i = 0; i < rows.nup; i++) {
      CHECK(hepevt.idhep[i] == rows.idup[i] && from_command.idup[i] == rows.idup[i]);
      // /HEPEVT/ has no strong coupling, which cancels from the spin state but for rounding.
      check_equal(hepevt.momentum(i), momentum_of(rows, i), 1e-9 * rows.pup[i][3]);
      check_equal(momentum_of(from_command, i), momentum_of(rows, i), 1e-9 * rows.pup[i][3]);
    }
    for (HepMC3::ReaderAscii *reader : {&from_lhe, &from_hepmc}) {
      read_next(*reader, event);
      check_same(event, 1e-9, reader == &from_lhe ? 2 : 0);
      check_decayed(event, 1e-9);
    }
  });
  fclose(les_houches);
}

}  // namespace

int main(int argc, char **argv) {
  CHECK(argc == 2);
  command = argv[1];
  // Those of quickstart.lhe's header, which only the command sees.
  const std::string parameters =
      "set mass_t 175; set width_t 1.7; set mass_w 80.419002; set width_w 2.0476; set mass_z 91.188; "
      "set width_z 2.441404; set seed 7; ";
  compare(parameters + "set spinmode auto");
  compare(parameters + "set method hit_and_miss; decay t > w+ b, w+ > l+ vl; decay t~ > w- b~, w- > j j");
}
