// Taus through the hook, to hadron level.
//
//   pythia_taus EVENTS
#include "runs.hpp"

namespace {

// The mean helicity of the tau-, from the share of its energy that its pion takes.
Mean helicity(Lines settings, const std::string& lines, int events) {
  settings.insert(settings.end(), {"PartonLevel:MPI = off", "Beams:idA = 11", "Beams:idB = -11", "PDF:lepton = off"});
  Run run(settings, (lines + "decay ta- > vt pi-; decay ta+").c_str());
  CHECK(run.pythia.init());
  const Pythia8::Event& event = run.pythia.event;
  Mean found{}, flight{};
  for (int number = 0; number < events; ++number) {
    CHECK(run.pythia.next());
    int tau = event.size() - 1;
    while (event[tau].id() != 15) CHECK(--tau > 0);
    const Pythia8::Particle& pion = child(event, event[tau], -211);
    add_to_mean(&found, 6 * pion.e() / event[tau].e() - 3, 1);
    add_to_mean(&flight, pion.tProd() * event[tau].m() / event[tau].e(), 1);
  }
  CHECK(run.pythia.info.nSelected() == run.pythia.info.nAccepted());
  std::printf("helicity %+.3f +- %.3f, lifetime %.4f mm\n", mean_value(&found), mean_error(&found), mean_value(&flight));
  CHECK_NEAR(mean_value(&flight), 0.08703, MAX_PULL * mean_error(&flight));
  return found;
}

}  // namespace

int main(int count, char** arguments) {
  CHECK(count == 2);
  const int events = std::stoi(arguments[1]);
  const Lines pairs = {"WeakDoubleBoson:ffbar2WW = on", "Beams:eCM = 200"};
  Lines own_decays = pairs;
  own_decays.insert(own_decays.end(), {"24:onMode = off", "24:onIfAny = 15"});
  // In the laboratory, a W's boost takes a little from the helicity.
  for (const Mean& found : {helicity(own_decays, "", events), helicity(pairs, "decay w- > ta- vt~; decay w+ > u d~; ", events)}) {
    CHECK_NEAR(mean_value(&found), -1, 0.02 + MAX_PULL * mean_error(&found));
  }
}
