// An owning C++11 wrapper. Each member does what the C function of its name does (spindecay.h), but throws on
// failure.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef SPINDECAY_HPP
#define SPINDECAY_HPP

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "spindecay.h"

namespace spindecay {

/// A failure, after which the event is as it was and the decayer still works.
class Error : public std::runtime_error {
 public:
  Error(int status, const std::string& message) : std::runtime_error(message), status_(status) {}

  /// One of the SPINDECAY_ERROR_ codes.
  int status() const noexcept { return status_; }

 private:
  int status_;
};

/// Throws unless a C function has succeeded.
inline void check(int status) {
  if (status != SPINDECAY_OK) throw Error(status, spindecay_last_error());
}

/// A row of a Les Houches event.
struct Particle {
  /// (px, py, pz, E, m) in GeV.
  using Momentum = std::array<double, 5>;

  Particle() = default;
  Particle(int pdg_code, int status_code, const Momentum& five_momentum)
      : pdg(pdg_code), status(status_code), momentum(five_momentum) {}

  int pdg = 0;
  /// -1 incoming, 1 outgoing, 2 decayed.
  int status = 1;
  Momentum momentum{};
  /// Counted from 1; 0 for none.
  std::array<int, 2> mothers{};
  std::array<int, 2> colours{};
  /// The helicity; 9 if unknown.
  double spin = 9;
};

using Event = std::vector<Particle>;

/// What is known of each row that a decay has written.
struct RowDetails {
  /// The number that it had before; 0 for a product.
  std::vector<int> origins;
  /// The proper lifetime in mm that it was given or drawn; 0 for none.
  std::vector<double> lifetimes;
};

/// The path of a Les Houches file, plain or gzipped, whose header and pole masses a run is to take.
struct EventFile {
  explicit EventFile(std::string file_path) : path(std::move(file_path)) {}
  std::string path;
};

/// The weights of an event's existing decays.
struct Weights {
  /// Tr(rho_production rho_decay), whose mean over decays is 1.
  double spin_weight;
  /// The squared production amplitude, summed over final and averaged over initial spins and colours.
  double production;
};

/// The parents' production density matrix, in the basis that `spindecay_density` states.
struct Density {
  /// Each parent's row, counted from 1, and its 2s + 1.
  std::vector<int> rows, states;
  std::size_t dimension = 1;
  std::vector<std::complex<double>> matrix;

  /// <a|rho|b>. In an index, the last parent's state varies fastest.
  std::complex<double> operator()(std::size_t a, std::size_t b) const { return matrix[a * dimension + b]; }
};

namespace detail {

/// Refuses a zero byte, at which C would end the card.
inline const char* whole_card(const std::string& card) {
  if (card.find('\0') != std::string::npos) {
    throw Error(SPINDECAY_ERROR_CARD, "the card holds a zero byte; save it as UTF-8, not UTF-16");
  }
  return card.c_str();
}

/// Rows as the C functions take them.
struct Columns {
  std::vector<int> pdg, status, mothers, colours;
  std::vector<double> momenta, spins;

  void load(const Event& event, std::size_t capacity) {
    pdg.resize(capacity);
    status.resize(capacity);
    mothers.resize(2 * capacity);
    colours.resize(2 * capacity);
    momenta.resize(5 * capacity);
    spins.resize(capacity);
    for (std::size_t i = 0; i < event.size(); ++i) {
      const Particle& row = event[i];
      pdg[i] = row.pdg;
      status[i] = row.status;
      std::copy_n(row.mothers.data(), 2, &mothers[2 * i]);
      std::copy_n(row.colours.data(), 2, &colours[2 * i]);
      std::copy_n(row.momentum.data(), 5, &momenta[5 * i]);
      spins[i] = row.spin;
    }
  }

  void store(Event& event, std::size_t count) const {
    event.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      Particle& row = event[i];
      row.pdg = pdg[i];
      row.status = status[i];
      std::copy_n(&mothers[2 * i], 2, row.mothers.data());
      std::copy_n(&colours[2 * i], 2, row.colours.data());
      std::copy_n(&momenta[5 * i], 5, row.momentum.data());
      row.spin = spins[i];
    }
  }
};

/// The host's functions. An exception may not pass through the library, so it waits here while a NaN ends the call.
struct Callbacks {
  std::function<double(const Event&)> undecayed, decayed;
  std::function<double()> random;
  std::exception_ptr thrown;
  Event rows;

  template <std::function<double(const Event&)> Callbacks::*function>
  static double call_matrix_element(int count, const int* pdg, const int* mothers, const double* momenta,
                                    void* context) noexcept {
    Callbacks& self = *static_cast<Callbacks*>(context);
    return self.catching([&] { return (self.*function)(self.as_event(count, pdg, mothers, momenta)); });
  }

  static double call_random(void* context) noexcept {
    Callbacks& self = *static_cast<Callbacks*>(context);
    return self.catching(std::ref(self.random));
  }

  template <class Function>
  double catching(Function function) noexcept {
    try {
      return function();
    } catch (...) {
      thrown = std::current_exception();
      return std::numeric_limits<double>::quiet_NaN();
    }
  }

  const Event& as_event(int count, const int* pdg, const int* mothers, const double* momenta) {
    rows.resize(static_cast<std::size_t>(count));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const int mother = mothers[2 * i];
      rows[i].pdg = pdg[i];
      rows[i].status = mother == 0 ? -1 : 1;
      std::copy_n(mothers + 2 * i, 2, rows[i].mothers.data());
      std::copy_n(momenta + 5 * i, 5, rows[i].momentum.data());
      if (mother == 0) continue;
      int& mothers_status = rows[static_cast<std::size_t>(mother - 1)].status;
      if (mothers_status == 1) mothers_status = 2;
    }
    return rows;
  }
};

/// What the host has said of its next event. The library forgets it even in a call that finds no room.
struct Statements {
  int label = 0;
  double g = -1;
  Event born;
  int group = SPINDECAY_GROUP_NONE;
  std::vector<double> lifetimes;
};

}  // namespace detail

/// One run. It can be moved but not copied, and serves one thread at a time.
class Decayer {
 public:
  /// `header` is the text of a Les Houches file's header, whose parameters the card overrides.
  explicit Decayer(const std::string& card = "", const std::string& header = "")
      : callbacks_(new detail::Callbacks), handle_(nullptr, spindecay_free) {
    spindecay_handle* created = nullptr;
    check(spindecay_new_with_header(header.c_str(), detail::whole_card(card), &created));
    handle_.reset(created);
  }

  Decayer(const std::string& card, const EventFile& events)
      : callbacks_(new detail::Callbacks), handle_(nullptr, spindecay_free) {
    spindecay_handle* created = nullptr;
    check(spindecay_new_for_file(events.path.c_str(), detail::whole_card(card), nullptr, &created));
    handle_.reset(created);
  }

  /// For the C functions. The decayer still owns it. Say what holds for the next event through the members if a
  /// member decays it, and through C if C does: `decay` repeats the members' values when it needs more room.
  spindecay_handle* handle() const noexcept { return handle_.get(); }

  /// Appends the products and returns the branching factor, which the host applies to its weights.
  double decay(Event& event, int process_id = 0, double alpha_s = 0) {
    double factor = 1;
    decay_rows(event, event, [&](int* count, int capacity, detail::Columns& c) {
      return spindecay_decay_arrays(handle(), count, capacity, c.pdg.data(), c.status.data(), c.mothers.data(),
                                    c.colours.data(), c.momenta.data(), c.spins.data(), process_id, alpha_s, &factor);
    });
    return factor;
  }

  /// Returns the branching factor.
  double decay_hepeup(void* hepeup, int maxnup) {
    double factor = 1;
    check_decay(spindecay_decay_hepeup(handle(), hepeup, maxnup, &factor));
    return factor;
  }

  /// Returns the branching factor.
  double decay_hepevt(void* hepevt, int nmxhep, int real_bytes = 8, double* weight = nullptr) {
    double factor = 1;
    check_decay(spindecay_decay_hepevt(handle(), hepevt, nmxhep, real_bytes, weight, &factor));
    return factor;
  }

  /// Takes an event in hand, decayed or not, for `weigh` and its like.
  void load(const Event& event, int process_id = 0, double alpha_s = 0) {
    load_rows(event, spindecay_load_arrays, process_id, alpha_s);
  }

  void load_hepeup(const void* hepeup, int maxnup) { check_event(spindecay_load_hepeup(handle(), hepeup, maxnup)); }

  void load_hepevt(const void* hepevt, int nmxhep, int real_bytes = 8) {
    check_event(spindecay_load_hepevt(handle(), hepevt, nmxhep, real_bytes));
  }

  /// Weighs the decays of the event last decayed or loaded.
  Weights weigh() {
    Weights found{};
    check(spindecay_weigh(handle(), &found.spin_weight, &found.production));
    return found;
  }

  /// Gives the decayed event last loaded the card's `weights()` and `density()`.
  void reweight() { check(spindecay_reweight(handle())); }

  /// The density matrix of the undecayed event last loaded.
  Density find_loaded_density() {
    check(spindecay_find_loaded_density(handle()));
    return density();
  }

  void set_heprup(void* heprup, int maxpup) { check(spindecay_set_heprup(handle(), heprup, maxpup)); }
  void set_event_number(std::uint64_t number) { check(spindecay_set_event_number(handle(), number)); }

  void set_label(int label) {
    check(spindecay_set_label(handle(), label));
    statements_.label = label;
  }

  void set_g(double g) {
    check(spindecay_set_g(handle(), g));
    statements_.g = g;
  }

  void set_born(const Event& born) {
    detail::Columns c;
    c.load(born, born.size());
    check(spindecay_set_born(handle(), static_cast<int>(born.size()), c.pdg.data(), c.momenta.data()));
    statements_.born = born;
  }

  void set_group(int place) {
    check(spindecay_set_group(handle(), place));
    statements_.group = place;
  }

  void set_lifetimes(const std::vector<double>& lifetimes) {
    const double none = 0;
    check(spindecay_set_lifetimes(handle(), static_cast<int>(lifetimes.size()), lifetimes.empty() ? &none : lifetimes.data()));
    statements_.lifetimes = lifetimes;
  }

  /// What a function throws comes out of the call that decays. Two empty functions bring back the built-in amplitudes.
  void set_matrix_elements(std::function<double(const Event&)> undecayed, std::function<double(const Event&)> decayed) {
    using detail::Callbacks;
    check(spindecay_set_matrix_elements(
        handle(), undecayed ? &Callbacks::call_matrix_element<&Callbacks::undecayed> : nullptr,
        decayed ? &Callbacks::call_matrix_element<&Callbacks::decayed> : nullptr, callbacks_.get()));
    callbacks_->undecayed = std::move(undecayed);
    callbacks_->decayed = std::move(decayed);
  }

  void set_random(std::function<double()> random) {
    check(spindecay_set_random(handle(), random ? &detail::Callbacks::call_random : nullptr, callbacks_.get()));
    callbacks_->random = std::move(random);
  }

  std::vector<std::string> weight_names() const {
    const char* text = nullptr;
    check(spindecay_weight_names(handle(), &text));
    std::istringstream lines(text);
    std::vector<std::string> names;
    for (std::string name; std::getline(lines, name);) names.push_back(name);
    return names;
  }

  /// The card's weights for the event last decayed, as ratios to its weight after the branching factor.
  std::vector<double> weights() const {
    int size = 0;
    const double* ratios = nullptr;
    check(spindecay_weights(handle(), &size, &ratios));
    return std::vector<double>(ratios, ratios + size);
  }

  /// The factor on the weights of the event last decayed.
  double weight_factor() const {
    double factor = 1;
    check(spindecay_weight_factor(handle(), &factor));
    return factor;
  }

  double weight_correction(const std::string& id) const {
    double factor = 1;
    check(spindecay_weight_correction(handle(), id.c_str(), &factor));
    return factor;
  }

  /// The density matrix of an undecayed event, which is not decayed.
  Density density(const Event& event, int process_id = 0, double alpha_s = 0) {
    statements_ = detail::Statements();
    load_rows(event, spindecay_find_density, process_id, alpha_s);
    return density();
  }

  /// The density matrix of the event last decayed, if the card says `set write_density true`.
  Density density() const {
    int parents = 0;
    const int *rows = nullptr, *states = nullptr;
    const double* parts = nullptr;
    check(spindecay_density(handle(), &parents, &rows, &states, &parts));
    Density found;
    found.rows.assign(rows, rows + parents);
    found.states.assign(states, states + parents);
    for (int size : found.states) found.dimension *= static_cast<std::size_t>(size);
    for (std::size_t i = 0; i < found.dimension * found.dimension; ++i) found.matrix.emplace_back(parts[2 * i], parts[2 * i + 1]);
    return found;
  }

  RowDetails row_details() const {
    int rows = 0;
    const int* origins = nullptr;
    const double* lifetimes = nullptr;
    check(spindecay_row_details(handle(), &rows, &origins, &lifetimes));
    return {std::vector<int>(origins, origins + rows), std::vector<double>(lifetimes, lifetimes + rows)};
  }

  /// For each row that was just written or loaded: a decayed tau's polarimeter vector, and else zero.
  std::vector<std::array<double, 3>> polarimeters() const {
    int rows = 0;
    const double* values = nullptr;
    check(spindecay_polarimeters(handle(), &rows, &values));
    std::vector<std::array<double, 3>> vectors;
    for (int row = 0; row < rows; ++row) vectors.push_back({{values[3 * row], values[3 * row + 1], values[3 * row + 2]}});
    return vectors;
  }

  std::uint64_t count(const std::string& name) const {
    std::uint64_t value = 0;
    check(spindecay_count(handle(), name.c_str(), &value));
    return value;
  }

  double parameter(const std::string& name) const {
    double value = 0;
    check(spindecay_parameter(handle(), name.c_str(), &value));
    return value;
  }

  double branching_factor(const std::vector<int>& outgoing) const {
    double factor = 1;
    if (outgoing.empty()) return factor;
    check(spindecay_branching_factor(handle(), static_cast<int>(outgoing.size()), outgoing.data(), &factor));
    return factor;
  }

  /// Whether the card decays the particle with this code.
  bool decays(int pdg) const {
    int found = 0;
    check(spindecay_decays(handle(), pdg, &found));
    return found != 0;
  }

  std::string summary() const {
    const char* text = nullptr;
    check(spindecay_summary(handle(), &text));
    return text;
  }

  std::string new_remarks(bool at_end = false) {
    const char* text = nullptr;
    check(spindecay_new_remarks(handle(), at_end, &text));
    return text;
  }

  /// Writes `new_remarks` to standard error.
  void print_remarks(bool at_end = false) noexcept {
    const char* text = "";
    if (handle() && spindecay_new_remarks(handle(), at_end, &text) == SPINDECAY_OK && *text) std::fputs(text, stderr);
  }

 protected:
  /// Repeats `call(count, capacity, columns)` with more room until the products fit. `after` may be `before`.
  template <class Call>
  void decay_rows(const Event& before, Event& after, Call call) {
    const detail::Statements statements = std::move(statements_);
    statements_ = detail::Statements();
    const std::size_t most = static_cast<std::size_t>(std::numeric_limits<int>::max());
    // The first guess is that every row is a top, which adds four.
    for (std::size_t capacity = 5 * before.size() + 1;; capacity *= 2) {
      columns_.load(before, capacity);
      int count = static_cast<int>(before.size());
      const int status = call(&count, static_cast<int>(capacity), columns_);
      if (status != SPINDECAY_ERROR_NO_ROOM || capacity > most / 2) {
        check_decay(status);
        columns_.store(after, static_cast<std::size_t>(count));
        return;
      }
      if (statements.label != 0) set_label(statements.label);
      if (statements.g >= 0) set_g(statements.g);
      if (!statements.born.empty()) set_born(statements.born);
      set_group(statements.group);
      set_lifetimes(statements.lifetimes);
    }
  }

  /// `function` is `spindecay_load_arrays` or one with its arguments.
  void load_rows(const Event& rows, decltype(&spindecay_load_arrays) function, int process_id, double alpha_s) {
    columns_.load(rows, rows.size() + 1);
    check_event(function(handle(), static_cast<int>(rows.size()), columns_.pdg.data(), columns_.status.data(),
                         columns_.mothers.data(), columns_.momenta.data(), columns_.spins.data(), process_id, alpha_s));
  }

  void check_decay(int status) {
    statements_ = detail::Statements();
    check_event(status);
  }

  /// Like `check`, but throws what a callback has thrown.
  void check_event(int status) {
    if (status == SPINDECAY_ERROR_CALLBACK && callbacks_->thrown) {
      std::exception_ptr thrown;
      std::swap(thrown, callbacks_->thrown);
      std::rethrow_exception(thrown);
    }
    check(status);
  }

 private:
  // On the heap, since the handle keeps its address when the decayer moves.
  std::unique_ptr<detail::Callbacks> callbacks_;
  std::unique_ptr<spindecay_handle, void (*)(spindecay_handle*)> handle_;
  detail::Columns columns_;
  detail::Statements statements_;
};

}  // namespace spindecay

#endif
