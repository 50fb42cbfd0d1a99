// The C++ wrapper: ownership, exceptions, callbacks and threads.
#include <cstring>
#include <spindecay.hpp>
#include <thread>
#include <type_traits>

#include "check.h"
#include "physics.h"

using spindecay::Decayer;
using spindecay::Event;

static_assert(!std::is_copy_constructible<Decayer>::value && std::is_nothrow_move_constructible<Decayer>::value, "");

namespace {

Event as_event(const Hepeup& block) {
  Event event(static_cast<std::size_t>(block.nup));
  for (std::size_t i = 0; i < event.size(); ++i) {
    event[i].pdg = block.idup[i];
    event[i].status = block.istup[i];
    std::copy_n(block.mothup[i], 2, event[i].mothers.begin());
    std::copy_n(block.icolup[i], 2, event[i].colours.begin());
    std::copy_n(block.pup[i], 5, event[i].momentum.begin());
    event[i].spin = block.spinup[i];
  }
  return event;
}

bool are_same(const Event& a, const Event& b) {
  static_assert(sizeof(spindecay::Particle) == 6 * sizeof(int) + 6 * sizeof(double), "padding would be compared");
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), a.size() * sizeof a[0]) == 0;
}

template <class Function>
int status_of(Function function) {
  try {
    function();
    return SPINDECAY_OK;
  } catch (const spindecay::Error& error) {
    CHECK(std::strlen(error.what()) > 0);
    return error.status();
  }
}

// Also shows that the rows of an Event get what those of /HEPEUP/ get.
std::vector<Event> read_sample() {
  static Hepeup block;
  std::vector<Event> sample;
  Decayer for_blocks(POLES_CARD), for_events(POLES_CARD);
  FILE* file = open_events("quickstart.lhe");
  while (read_event(file, &block)) {
    Event event = as_event(block);
    sample.push_back(event);
    const double factor = for_events.decay(event, block.idprup, block.aqcdup);
    CHECK(for_blocks.decay_hepeup(&block, MAXNUP) == factor && are_same(event, as_event(block)));
  }
  fclose(file);
  return sample;
}

void check_errors(const Event& given) {
  CHECK(status_of([] { Decayer("decay t > w+ e-"); }) == SPINDECAY_ERROR_CARD);
  CHECK(status_of([] { Decayer(std::string("s\0e\0t\0", 6)); }) == SPINDECAY_ERROR_CARD);
  Decayer decayer(DILEPTON_CARD);
  Event event = given, empty;
  event[2].mothers[0] = 99;
  const Event broken = event;
  CHECK(status_of([&] { decayer.decay(event); }) == SPINDECAY_ERROR_MOTHER && are_same(event, broken));
  CHECK(status_of([&] { decayer.set_g(2); }) == SPINDECAY_ERROR_ARGUMENT);
  CHECK(status_of([&] { decayer.set_born(empty); }) == SPINDECAY_ERROR_COUNT);
  CHECK(decayer.decay(empty) == 1 && decayer.branching_factor({}) == 1);

  Decayer moved = std::move(decayer);
  event = given;
  CHECK(status_of([&] { decayer.decay(event); }) == SPINDECAY_ERROR_NULL);
  moved.set_label(SPINDECAY_LABEL_H);
  moved.set_g(0);
  moved.set_born(given);
  CHECK(moved.decay(event) == moved.branching_factor({6, -6}));
  CHECK(moved.count("projected") == 1 && moved.parameter("mass_t") == 175);
}

void check_matrix_elements(const Event& given) {
  Decayer first(DILEPTON_CARD);
  first.set_matrix_elements([](const Event& rows) { return rows.size() == 4 && rows[2].status == 1 ? 1. : -1.; },
                            [](const Event& rows) -> double {
                              CHECK(rows.size() == 12 && rows[0].status == -1 && rows[2].status == 2);
                              CHECK(rows[5].pdg == 24 && rows[5].status == 2 && rows[7].status == 1);
                              throw std::domain_error("the host's own");
                            });
  Decayer decayer = std::move(first);
  Event event = given;
  bool is_caught = false;
  try {
    decayer.decay(event);
  } catch (const std::domain_error&) {
    is_caught = true;
  }
  CHECK(is_caught && are_same(event, given));
  decayer.set_matrix_elements(nullptr, nullptr);
  decayer.decay(event);
  CHECK(event.size() == 12);
}

void check_random_numbers(const Event& given) {
  const auto decayed = [&](const char* card, std::uint64_t number, std::uint64_t host_seed) {
    Decayer decayer(card);
    decayer.set_event_number(number);
    if (host_seed != 0) decayer.set_random([&] { return uniform(&host_seed); });
    Event event = given;
    decayer.decay(event);
    return event;
  };
  CHECK(are_same(decayed("set seed 1", 5, 0), decayed("set seed 1", 5, 0)));
  CHECK(!are_same(decayed("set seed 1", 5, 0), decayed("set seed 2", 5, 0)));
  CHECK(!are_same(decayed("set seed 1", 5, 0), decayed("set seed 1", 6, 0)));
  CHECK(are_same(decayed("set seed 1", 5, 7), decayed("set seed 2", 6, 7)));
  CHECK(!are_same(decayed("set seed 1", 5, 7), decayed("set seed 1", 5, 8)));
}

void decay_all(int seed, std::vector<Event>& events) {
  Decayer decayer(POLES_CARD "set seed " + std::to_string(seed));
  const std::string name = "name" + std::to_string(seed);
  for (Event& event : events) {
    // Each thread has its own last error.
    CHECK(status_of([&] { decayer.parameter(name); }) == SPINDECAY_ERROR_ARGUMENT);
    decayer.decay(event);
    CHECK(std::strstr(spindecay_last_error(), name.c_str()));
  }
}

void check_threads(const std::vector<Event>& sample) {
  std::vector<std::vector<Event>> together(8, sample);
  std::vector<std::thread> threads;
  for (int i = 0; i < 8; ++i) threads.emplace_back(decay_all, i + 1, std::ref(together[i]));
  for (std::thread& thread : threads) thread.join();
  for (int i = 0; i < 8; ++i) {
    std::vector<Event> alone = sample;
    decay_all(i + 1, alone);
    CHECK(std::equal(alone.begin(), alone.end(), together[i].begin(), are_same));
  }
}

}  // namespace

int main() {
  const std::vector<Event> sample = read_sample();
  CHECK(sample.size() == 1000);
  check_errors(sample[0]);
  check_matrix_elements(sample[0]);
  check_random_numbers(sample[0]);
  check_threads(sample);
}
