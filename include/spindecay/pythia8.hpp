// A hook that replaces Pythia 8's decays of heavy particles by spin-correlated ones, in its internal processes
// and in Les Houches input.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef SPINDECAY_PYTHIA8_HPP
#define SPINDECAY_PYTHIA8_HPP

#include <Pythia8/Pythia.h>

#include <algorithm>
#include <iostream>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "../spindecay.hpp"
#include "pythia8_header.hpp"
#include "pythia8_weights.hpp"

namespace spindecay {

/// Add it with `Pythia::addUserHooksPtr`. A bad card fails `Pythia::init`, and an event that cannot be decayed
/// makes `Pythia::next` throw an `Error`. Each note and warning is printed once, to standard error.
class PythiaHook : public Pythia8::UserHooks {
 public:
  /// What becomes of the weights and cross sections in `Pythia::info`.
  enum Scaling {
    /// They stay, and the host applies `branching_factor()` and `weights()`.
    leave_weights,
    /// They follow the decays, and the card's weights join them by name. Add the hook before any that writes events.
    scale_weights
  };

  explicit PythiaHook(std::string card = "", Scaling scaling = leave_weights) : card_(std::move(card)), scaling_(scaling) {}
  ~PythiaHook() override { onStat(); }

  /// The present event's branching factor. Pythia's weights and cross sections include it only under `scale_weights`.
  double branching_factor() const noexcept { return branching_factor_; }

  /// The card's weights for the present event, as ratios to its nominal weight. `decayer().weight_names()` names them.
  const std::vector<double>& weights() const noexcept { return weights_; }

  /// The decayer exists from `Pythia::init` on.
  Decayer& decayer() {
    if (!is_initialised_) throw Error(SPINDECAY_ERROR_NULL, "the hook has no decayer before Pythia::init");
    if (!decayer_) decayer_.reset(new Decayer(make_decayer()));
    return *decayer_;
  }

  bool initAfterBeams() override {
    onStat();
    decayer_.reset();
    pythias_weights_.reset(scaling_ == scale_weights ? new detail::PythiaWeights : nullptr);
    is_initialised_ = false;
    try {
      // Only to check the card: Pythia has yet to compute its widths.
      make_decayer();
      is_initialised_ = true;
    } catch (const Error& error) {
      // Not through the logger, which Print:quiet silences.
      std::cerr << "spindecay: " << error.what() << std::endl;
    }
    return is_initialised_;
  }

  void onStat() override {
    if (decayer_) decayer_->print_remarks(true);
  }

  void onBeginEvent() override {
    branching_factor_ = 1;
    weights_.clear();
    if (pythias_weights_) pythias_weights_->begin_event();
  }

  void onEndEvent(Status status) override {
    if (pythias_weights_) pythias_weights_->end_event(*infoPtr, status == COMPLETE);
  }

  bool canVetoResonanceDecays() override { return true; }

  /// Pythia has decayed everything by now. Those of its decays that the card does not replace are kept.
  bool doVetoResonanceDecays(Pythia8::Event& process) override {
    if (!load(process)) return false;
    if (infoPtr->isLHA()) decayer().set_lifetimes(lifetimes_);
    const double factor = decayer().decay(rows_, infoPtr->isLHA() ? infoPtr->codeSub() : 0, infoPtr->alphaS());
    decayer_->print_remarks();
    // A second hard process has a record of its own. Otherwise a second call means that Pythia has started anew.
    if (!main_record_) main_record_ = &process;
    if (&process == main_record_) {
      branching_factor_ = factor;
      weights_ = decayer_->weights();
      if (pythias_weights_) pythias_weights_->take_decay(*decayer_, *infoPtr);
    } else {
      branching_factor_ *= factor;
      if (pythias_weights_) pythias_weights_->take_second_decay(*decayer_);
    }
    store(process);
    return false;
  }

 private:
  enum { incoming = -21, decayed = -22, outgoing = 23 };

  Decayer make_decayer() const {
    if (!flag("ProcessLevel:resonanceDecays")) {
      throw Error(SPINDECAY_ERROR_ARGUMENT, "the hook is only called with ProcessLevel:resonanceDecays = on");
    }
    // On the card's first line, so that messages give the user's line numbers.
    return detail::decayer_for("set product_masses pythia; " + card_, *infoPtr);
  }

  /// Whether Pythia's own decays are to count as part of the hard process, since the card decays their taus.
  bool has_taus_to_decay(const Pythia8::Event& process) {
    bool has_taus = false, replaces_decay = false;
    for (int i = end_; i < process.size(); ++i) {
      const int mother = process[i].mother1();
      replaces_decay |= mother < end_ && decayer().decays(process[mother].id());
      has_taus |= process[i].idAbs() == 15 && decayer().decays(process[i].id());
    }
    return has_taus && !replaces_decay;
  }

  /// Fills the rows with the record as it was before Pythia's decays. Returns whether it has a hard process.
  bool load(Pythia8::Event& process) {
    end_ = process.savedSizeValue();
    if (has_taus_to_decay(process)) end_ = process.size();
    for (first_ = 1; first_ < end_ && process[first_].status() != incoming;) ++first_;
    rows_.clear();
    lifetimes_.clear();
    highest_tag_ = 0;
    for (int i = first_; i < end_; ++i) {
      const Pythia8::Particle& particle = process[i];
      const bool was_final = particle.isFinal() || particle.daughter1() >= end_;
      Particle row(particle.id(), particle.status() == incoming ? -1 : was_final ? 1 : 2,
                   {{particle.px(), particle.py(), particle.pz(), particle.e(), particle.m()}});
      row.mothers = {{std::max(particle.mother1() - first_ + 1, 0), std::max(particle.mother2() - first_ + 1, 0)}};
      row.colours = {{particle.col(), particle.acol()}};
      row.spin = particle.pol();
      rows_.push_back(row);
      lifetimes_.push_back(particle.tau());
      highest_tag_ = std::max({highest_tag_, particle.col(), particle.acol()});
    }
    return !rows_.empty();
  }

  void store(Pythia8::Event& process) {
    old_.clear();
    for (int i = 0; i < process.size(); ++i) old_.push_back(process[i]);
    process.popBack(process.size() - first_);
    still_final_.assign(old_.size(), 0);
    new_tags_.clear();
    const RowDetails details = decayer_->row_details();
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (const int origin = details.origins[row]) {
        append_given_row(process, rows_[row], static_cast<std::size_t>(place_of(origin)));
      } else {
        append_product(process, rows_[row]);
      }
      if (details.lifetimes[row] > 0) process.back().tau(details.lifetimes[row]);
    }
    append_pythias_decays(process);
  }

  static Pythia8::Vec4 momentum(const Particle& row) {
    return Pythia8::Vec4(row.momentum[0], row.momentum[1], row.momentum[2], row.momentum[3]);
  }

  int place_of(int row) const { return row > 0 ? first_ + row - 1 : 0; }

  void append_given_row(Pythia8::Event& process, const Particle& row, std::size_t origin) {
    Pythia8::Particle particle = old_[origin];
    if (particle.status() != incoming) {
      particle.mothers(place_of(row.mothers[0]), place_of(row.mothers[1]));
      particle.p(momentum(row));
      particle.m(row.momentum[4]);
    }
    if (row.status == 2 && particle.daughter1() >= end_) warn_of_pythias_settings(particle);
    const int place = adopt(process, particle);
    if (row.status == 1) still_final_[origin] = place;
  }

  void append_product(Pythia8::Event& process, const Particle& row) {
    const int mother = place_of(row.mothers[0]);
    const int colour = unused_tag(process, row.colours[0]), anticolour = unused_tag(process, row.colours[1]);
    // Without the parent's mass as its scale, a product would not radiate.
    const int place = adopt(process, Pythia8::Particle(row.pdg, outgoing, mother, 0, 0, 0, colour, anticolour,
                                                       momentum(row), row.momentum[4], process[mother].m(), row.spin));
    process[mother].status(decayed);
    process[place].tau(process[place].tau0() * rndmPtr->exp());
    if (process[mother].hasVertex() || process[mother].tau() > 0) process[place].vProd(process[mother].vDec());
  }

  /// Replaces a colour tag that the library made, since it has not seen those of Pythia's decays.
  int unused_tag(Pythia8::Event& process, int tag) {
    // A sextet's second colour is a negative anticolour.
    if (tag < 0) return -unused_tag(process, -tag);
    if (tag <= highest_tag_) return tag;
    int& new_tag = new_tags_[tag];
    if (new_tag == 0) new_tag = process.nextColTag();
    return new_tag;
  }

  /// Keeps Pythia's decays of what the card leaves alone, such as a Higgs boson. They follow their parent, which new masses of the others may have moved.
  void append_pythias_decays(Pythia8::Event& process) {
    for (auto i = static_cast<std::size_t>(end_); i < old_.size(); ++i) {
      Pythia8::Particle particle = old_[i];
      const Pythia8::Particle& old_mother = old_[static_cast<std::size_t>(particle.mother1())];
      const int mother = still_final_[static_cast<std::size_t>(particle.mother1())];
      if (mother == 0) continue;
      if (particle.idAbs() == 15 && decayer_->decays(particle.id())) {
        loggerPtr->warningMsg("spindecay::PythiaHook", "a tau is left to Pythia; give its mother a decay line too");
      }
      particle.mothers(mother, 0);
      particle.bstback(old_mother.p(), old_mother.m());
      particle.bst(process[mother].p(), process[mother].m());
      if (particle.hasVertex()) particle.vProd(process[mother].vDec());
      still_final_[i] = adopt(process, particle);
    }
  }

  /// Appends a particle and adds it to its mothers' daughters, which are always adjacent.
  int adopt(Pythia8::Event& process, Pythia8::Particle particle) const {
    particle.daughters(0, 0);
    const int place = process.append(particle);
    for (int mother : {particle.mother1(), particle.mother2()}) {
      if (mother < first_) continue;
      const int eldest = process[mother].daughter1();
      const bool is_first = eldest == 0 || eldest == place;
      process[mother].daughters(is_first ? place : eldest, is_first ? 0 : place);
    }
    return place;
  }

  /// Both settings shape the cross sections of internal processes, and the new decay knows nothing of them.
  void warn_of_pythias_settings(const Pythia8::Particle& parent) {
    if (infoPtr->isLHA()) return;
    if (parent.id() == 23 && mode("WeakZ0:gmZmode") != 2) {
      loggerPtr->warningMsg("spindecay::PythiaHook", "a gamma*/Z decays as a pure Z; set WeakZ0:gmZmode = 2");
    }
    if (particleDataPtr->resOpenFrac(parent.id()) < 1 - 1e-6) {
      loggerPtr->warningMsg("spindecay::PythiaHook",
                            "onMode has scaled the cross section; choose channels in the card instead");
    }
  }

  std::string card_;
  Scaling scaling_;
  std::unique_ptr<detail::PythiaWeights> pythias_weights_;
  bool is_initialised_ = false;
  std::unique_ptr<Decayer> decayer_;
  double branching_factor_ = 1;
  std::vector<double> weights_;
  const Pythia8::Event* main_record_ = nullptr;

  // Of the event in hand. The rows were Pythia's from `first_` to before `end_`.
  Event rows_;
  std::vector<double> lifetimes_;
  int first_ = 0, end_ = 0, highest_tag_ = 0;
  std::vector<Pythia8::Particle> old_;
  /// The new place of each old row that the library has not decayed, or else 0.
  std::vector<int> still_final_;
  std::map<int, int> new_tags_;
};

}  // namespace spindecay

#endif
