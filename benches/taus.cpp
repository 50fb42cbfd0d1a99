// Times top pairs, tau pairs and Pythia's decays of the same taus, in memory and in short turns.
//   taus TOPS.lhe TAUS.lhe SECONDS
#include <Pythia8/Pythia.h>

#include <algorithm>
#include <cstring>
#include <ctime>
#include <functional>
#include <memory>
#include <spindecay.hpp>

#include "les_houches.h"

namespace {

const std::string TOPS = "decay t > w+ b, w+ > l+ vl; decay t~ > w- b~, w- > l- vl~";
const std::string TOPS_TO_TAUS = "decay t > w+ b, w+ > ta+ vt; decay t~ > w- b~, w- > ta- vt~";
const std::string TAUS = "decay ta-; decay ta+";
/// So many events meet every channel, each of which is set up when it is first drawn.
const int FIRST_EVENTS = 20000;

double cpu_seconds() {
  timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

struct Sample {
  std::string header;
  std::vector<Hepeup> events;

  explicit Sample(const char* path) {
    FILE* file = open_events(path);
    header = read_header(file);
    for (auto event = std::make_unique<Hepeup>(); events.size() < 200 && read_event(file, event.get());) {
      events.push_back(*event);
    }
  }
};

/// Decays one event each time that it is called.
using Decay = std::function<void(std::size_t)>;

Decay with_spindecay(const Sample& sample, const std::string& card) {
  auto decayer = std::make_shared<spindecay::Decayer>(card, sample.header);
  auto block = std::make_shared<Hepeup>();
  return [&sample, decayer, block](std::size_t number) {
    const Hepeup& event = sample.events[number % sample.events.size()];
    std::memcpy(block.get(), &event, offsetof(Hepeup, idup));
    auto copy = [&](auto column) { std::memcpy(*block.*column, event.*column, sizeof(event.*column)[0] * event.nup); };
    copy(&Hepeup::idup), copy(&Hepeup::istup), copy(&Hepeup::mothup), copy(&Hepeup::icolup);
    copy(&Hepeup::pup), copy(&Hepeup::vtimup), copy(&Hepeup::spinup);
    decayer->decay_hepeup(block.get(), MAXNUP);
  };
}

/// In its fastest way, from the record's helicities, and with the taus' products left stable as spindecay leaves them.
Decay with_pythia(const char* path) {
  auto pythia = std::make_shared<Pythia8::Pythia>("", false);
  for (auto line : {"Print:quiet = on", "Beams:frameType = 4", "PDF:lepton = off", "PartonLevel:ISR = off",
                    "PartonLevel:FSR = off", "HadronLevel:Decay = off", "111:mayDecay = off", "221:mayDecay = off",
                    "310:mayDecay = off", "311:mayDecay = off", "TauDecays:externalMode = 0", "SLHA:verbose = 0"}) {
    pythia->readString(line);
  }
  pythia->readString(std::string("Beams:LHEF = ") + path);
  if (!pythia->init() || !pythia->next()) throw std::runtime_error("Pythia cannot read the taus");
  const Pythia8::Event undecayed = pythia->event;
  return [pythia, undecayed](std::size_t) {
    pythia->event = undecayed;
    if (!pythia->moreDecays() || pythia->event.size() < undecayed.size() + 4) throw std::runtime_error("no decay");
  };
}

struct Contestant {
  const char* name;
  Decay decay;
  std::size_t events_a_turn, done = 0;
  std::vector<double> seconds{};

  double time(std::size_t events) {
    const double start = cpu_seconds();
    for (const std::size_t end = done + events; done < end; ++done) decay(done);
    return cpu_seconds() - start;
  }

  double over(const Contestant& other) const {
    std::vector<double> ratios;
    std::transform(seconds.begin(), seconds.end(), other.seconds.begin(), std::back_inserter(ratios), std::divides<>());
    return median(ratios);
  }
};

}  // namespace

int main(int count, char** arguments) {
  if (count != 4) return 2;
  const Sample tops(arguments[1]), taus(arguments[2]);
  const double start = cpu_seconds();
  Contestant tau_pair{"τ τ, all channels", with_spindecay(taus, TAUS), 4000};
  tau_pair.time(1);
  const double first_event = cpu_seconds() - start, first_events = tau_pair.time(FIRST_EVENTS);
  const double set_up = first_event + first_events - tau_pair.time(FIRST_EVENTS);

  Contestant top_pair{"t t̄, dileptonic", with_spindecay(tops, TOPS), 4000};
  Contestant on_shell{"The same in `spinmode onshell`", with_spindecay(tops, TOPS + "; set spinmode onshell"), 4000};
  Contestant chains{"t t̄ to two τ's, all channels", with_spindecay(tops, TOPS_TO_TAUS + "; " + TAUS), 2000};
  Contestant general{"The same without closed forms",
                     with_spindecay(tops, TOPS_TO_TAUS + "; set closed_forms false; " + TAUS), 1000};
  Contestant pythia{"τ τ in Pythia", with_pythia(arguments[2]), 200};
  const auto all = {&top_pair, &on_shell, &tau_pair, &chains, &general, &pythia};
  for (Contestant* own : all) own->time(own->events_a_turn);
  for (const double end = cpu_seconds() + std::stod(arguments[3]); cpu_seconds() < end;) {
    for (Contestant* own : all) own->seconds.push_back(own->time(own->events_a_turn) / own->events_a_turn);
  }
  std::printf("| Decays | µs an event | Over a top pair's | Over a τ pair's |\n|---|--:|--:|--:|\n");
  for (Contestant* own : all) {
    std::printf("| %s | %.2f | %.2f | %.2f |\n", own->name, 1e6 * median(own->seconds), own->over(top_pair), own->over(tau_pair));
  }
  std::printf("The first τ pair takes %.3f s, and the set-up of all channels %.3f s.\n", first_event, set_up);
}
