// The C++ wrappers try again when the products do not fit. Here the library is told of only a part of their room.
#include <spindecay.h>

#include <algorithm>

namespace {

int shrinkage = 1, refusals = 0;

template <class Function, class... Rest>
int cramped(Function function, spindecay_handle *handle, int *count, int capacity, Rest... rest) {
  const int status = function(handle, count, std::max(*count, capacity / shrinkage), rest...);
  refusals += status == SPINDECAY_ERROR_NO_ROOM;
  return status;
}

}  // namespace

#define spindecay_decay_arrays(...) cramped(spindecay_decay_arrays, __VA_ARGS__)
#define spindecay_decay_record(...) cramped(spindecay_decay_record, __VA_ARGS__)

#include "gen_event.hpp"

namespace {

Hepeup rows;

spindecay::Event as_event() {
  spindecay::Event event(static_cast<std::size_t>(rows.nup));
  for (std::size_t i = 0; i < event.size(); ++i) {
    event[i].pdg = rows.idup[i];
    event[i].status = rows.istup[i];
    std::copy_n(rows.mothup[i], 2, event[i].mothers.begin());
    std::copy_n(rows.icolup[i], 2, event[i].colours.begin());
    std::copy_n(rows.pup[i], 5, event[i].momentum.begin());
  }
  return event;
}

// The momenta of a run in which every third event has a label, G and a Born point.
std::vector<double> decayed_momenta(bool through_hepmc3) {
  spindecay::HepMC3Decayer decayer(DILEPTON_CARD);
  std::uint64_t seed = 1, events = 0;
  decayer.set_random([&] { return uniform(&seed); });
  std::vector<double> momenta;
  for_each_event(rows, 30, [&] {
    spindecay::Event event = as_event();
    if (events++ % 3 == 0) {
      decayer.set_label(SPINDECAY_LABEL_H);
      decayer.set_g(0);
      decayer.set_born(event);
    }
    if (through_hepmc3) {
      HepMC3::GenEvent record;
      fill(record, rows);
      decayer.decay(record);
      check_decayed(record);
      for (const auto &particle : record.particles()) momenta.push_back(particle->momentum().px());
    } else {
      decayer.decay(event);
      for (const spindecay::Particle &particle : event) momenta.push_back(particle.momentum[0]);
    }
  });
  CHECK(decayer.count("projected") == 10);
  return momenta;
}

}  // namespace

int main() {
  for (bool through_hepmc3 : {false, true}) {
    shrinkage = 1;
    refusals = 0;
    const std::vector<double> expected = decayed_momenta(through_hepmc3);
    CHECK(refusals == 0);
    shrinkage = 8;
    CHECK(decayed_momenta(through_hepmc3) == expected && refusals >= 60);
  }
}
