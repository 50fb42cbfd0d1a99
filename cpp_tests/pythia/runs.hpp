// What the Pythia tests share.
#ifndef RUNS_HPP
#define RUNS_HPP

#include <spindecay/pythia8.hpp>

#include "check.h"
#include "physics.h"

using Lines = std::vector<std::string>;

const char* const dilepton_card = "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~";

struct Run {
  // Without a card, Pythia runs alone.
  Run(const Lines& settings, const char* card) : pythia("", false) {
    for (const char* line : {"Print:quiet = on", "Beams:eCM = 14000"}) CHECK(pythia.readString(line));
    for (const std::string& line : settings) CHECK(pythia.readString(line));
    if (card) hook = std::make_shared<spindecay::PythiaHook>(card);
    if (card) pythia.addUserHooksPtr(hook);
  }

  Pythia8::Pythia pythia;
  std::shared_ptr<spindecay::PythiaHook> hook;
};

// The last copy of a particle's child with this code.
inline const Pythia8::Particle& child(const Pythia8::Event& event, const Pythia8::Particle& parent, int id) {
  for (int i : parent.daughterList()) {
    if (event[i].id() == id) return event[event[i].iBotCopyId()];
  }
  throw std::runtime_error("the " + parent.name() + " has no child " + std::to_string(id));
}

// For a top pair that has decayed to e+ and mu-, before or after the shower.
inline double pythia_cos_phi(const Pythia8::Event& event) {
  const Pythia8::Particle *top = nullptr, *antitop = nullptr;
  for (int i = 0; i < event.size(); ++i) {
    if (event[i].idAbs() == 6) (event[i].id() > 0 ? top : antitop) = &event[i];
  }
  CHECK(top && antitop);
  const auto momentum = [](const Pythia8::Particle& p) {
    return std::array<double, 4>{{p.px(), p.py(), p.pz(), p.e()}};
  };
  return cos_phi(momentum(*top).data(), momentum(*antitop).data(),
                 momentum(child(event, child(event, *top, 24), -11)).data(),
                 momentum(child(event, child(event, *antitop, -24), 13)).data());
}

#endif
