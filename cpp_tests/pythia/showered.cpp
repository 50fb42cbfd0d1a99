// Dileptonic top pairs to hadron level: by Pythia alone, through the hook, and through the hook without correlations.
//
//   pythia_showered EVENTS PYTHIA_SETTING...
#include "runs.hpp"

namespace {

struct Result {
  int lost = 0;
  Mean partons{}, hadrons{}, shift{};
};

Result shower(const char* name, const Lines& settings, const char* card, int events) {
  Run run(settings, card);
  Pythia8::Pythia& pythia = run.pythia;
  CHECK(pythia.init());
  Result result;
  for (int i = 0; i < events; ++i) {
    if (!pythia.next()) {
      CHECK(!pythia.info.atEndOfFile());
      ++result.lost;
      continue;
    }
    const double before = pythia_cos_phi(pythia.process), after = pythia_cos_phi(pythia.event);
    add_to_mean(&result.partons, before, pythia.info.weight());
    add_to_mean(&result.hadrons, after, pythia.info.weight());
    add_to_mean(&result.shift, after - before, pythia.info.weight());
  }
  // Pythia takes a new event when it cannot shower one, and only counts that.
  result.lost += static_cast<int>(pythia.info.nSelected() - pythia.info.nAccepted());
  std::printf("%-13s lost %d of %d; cos phi %+.4f at parton level, %+.4f +- %.4f at hadron level\n", name, result.lost,
              events, mean_value(&result.partons), mean_value(&result.hadrons), mean_error(&result.hadrons));
  return result;
}

}  // namespace

int main(int count, char** arguments) {
  CHECK(count >= 3);
  const int events = std::stoi(arguments[1]);
  const Lines settings(arguments + 2, arguments + count);
  Lines own_decays = settings;
  own_decays.insert(own_decays.end(), {"6:onMode = off", "6:onIfAny = 5", "24:onMode = off", "24:onPosIfAny = 11",
                                       "24:onNegIfAny = 13"});
  const std::string uncorrelated_card = dilepton_card + std::string("; set spinmode none");

  const Result alone = shower("Pythia alone", own_decays, nullptr, events);
  const Result hooked = shower("hook", settings, dilepton_card, events);
  const Result uncorrelated = shower("spinmode none", settings, uncorrelated_card.c_str(), events);

  CHECK(hooked.lost <= alone.lost);
  // Photons and the gluons of the b's move the leptons a little, so the shift is not quite 0.
  CHECK_NEAR(mean_value(&hooked.shift), 0, 0.005 + MAX_PULL * mean_error(&hooked.shift));
  CHECK_NEAR(mean_value(&uncorrelated.hadrons), 0, MAX_PULL * mean_error(&uncorrelated.hadrons));
  // Fewer events cannot tell the two apart.
  if (events >= 5000) {
    const double error = std::hypot(mean_error(&hooked.hadrons), mean_error(&uncorrelated.hadrons));
    CHECK(mean_value(&hooked.hadrons) - mean_value(&uncorrelated.hadrons) > MAX_PULL * error);
  }
}
