// A showered record that is loaded after its decay has the spin weight that the decay had before the shower.
//   loaded DATA_DIRECTORY
#include <HepMC3/ReaderAscii.h>

#include <spindecay/hepmc3.hpp>

#include "hepevt.hpp"

namespace {

Hepevt record;

void check_herwigs(const std::string& path) {
  spindecay::Decayer decayer("set product_masses herwig");
  FILE* file = open_events(path.c_str());
  CHECK(record.read(file));
  fclose(file);
  decayer.decay_hepevt(&record, 4000);
  const double drawn = decayer.weigh().spin_weight;
  decayer.load_hepevt(&record, 4000);
  CHECK_NEAR(decayer.weigh().spin_weight, drawn, 1e-3);
  CHECK(std::fabs(drawn - 1) > 0.01);
}

void check_pythias(const std::string& path) {
  spindecay::HepMC3Decayer decayer("set write_density true");
  HepMC3::GenEvent event;
  HepMC3::ReaderAscii(path).read_event(event);
  decayer.load(event);
  const spindecay::Density undecayed = decayer.find_loaded_density();
  decayer.decay(event);
  CHECK(undecayed.dimension > 1 && undecayed.matrix == decayer.density().matrix);
  const double drawn = decayer.weigh().spin_weight;
  decayer.load(event);
  CHECK_NEAR(decayer.weigh().spin_weight, drawn, 1e-3);
}

}  // namespace

int main(int argc, char** argv) {
  CHECK(argc == 2);
  const std::string data = argv[1];
  for (const char* name : {"ttbar_hard", "ttbar_showered", "single_top_showered", "ww_decayed"}) {
    check_herwigs(data + "/" + name + ".hepevt");
  }
  check_pythias(data + "/pythia8_top_pair.hepmc");
}
