// Makes Pythia 8's weights and cross sections follow the decays. Part of pythia8.hpp.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef SPINDECAY_PYTHIA8_WEIGHTS_HPP
#define SPINDECAY_PYTHIA8_WEIGHTS_HPP

#include <Pythia8/Pythia.h>

#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "../spindecay.hpp"

namespace spindecay {
namespace detail {

/// Pythia takes its statistics from the unscaled weights, so the scaling waits for the end of each event.
class PythiaWeights {
 public:
  /// Takes what the decay of the main hard process has given.
  void take_decay(const Decayer& decayer, const Pythia8::Info& info) {
    factor_ = decayer.weight_factor();
    ratios_ = decayer.weights();
    if (ratios_.size() != names_.size()) take_names(decayer);
    corrections_.clear();
    if (!info.weights_detailed) return;
    for (const auto& input : *info.weights_detailed) {
      const double correction = decayer.weight_correction(input.first);
      if (correction != 1) corrections_[input.first] = correction;
    }
  }

  void take_second_decay(const Decayer& decayer) { factor_ *= decayer.weight_factor(); }

  void begin_event() {
    is_open_ = true;
    factor_ = 1;
    corrections_.clear();
    ratios_.assign(names_.size(), 1);
  }

  /// Pythia calls a hook twice for one event if it has several hooks.
  void end_event(Pythia8::Info& info, bool is_complete) {
    if (is_open_ && is_complete) {
      for (int code : {static_cast<int>(all_processes), info.code()}) processes_[code].add(info.weight(), factor_);
      scale_weights(*info.weightContainerPtr);
    }
    is_open_ = false;
    for (auto& process : processes_) process.second.scale_cross_section(info, process.first);
  }

 private:
  enum { all_processes = 0 };

  /// A value that is scaled in place. Pythia renews it with each hard process that it tries, but not at a file's end.
  class Scaled {
   public:
    void update(double& value, double factor) {
      if (value != written_) unscaled_ = value;
      value = written_ = unscaled_ * factor;
    }

   private:
    double unscaled_ = 0, written_ = 0;
  };

  class Process {
   public:
    void add(double weight, double factor) {
      weights_ += weight;
      scaled_weights_ += weight * factor;
      // Weights of both signs can cancel, exactly or but for rounding.
      const bool cancelled = weights_ == 0 || std::fabs(weights_) <= 1e-6 * std::fabs(weight);
      mean_factor_ = cancelled ? factor : scaled_weights_ / weights_;
    }

    void scale_cross_section(Pythia8::Info& info, int code) {
      if (code == all_processes) {
        cross_section_.update(info.sigGen, mean_factor_);
        error_.update(info.sigErr, std::fabs(mean_factor_));
        weight_sum_.update(info.wtAccSum, mean_factor_);
      } else if (info.sigGenM.count(code)) {
        cross_section_.update(info.sigGenM[code], mean_factor_);
        error_.update(info.sigErrM[code], std::fabs(mean_factor_));
      }
    }

   private:
    double weights_ = 0, scaled_weights_ = 0, mean_factor_ = 1;
    Scaled cross_section_, error_, weight_sum_;
  };

  void take_names(const Decayer& decayer) {
    // The writers name their weights once, with the first event.
    if (first_slot_ >= 0) {
      throw Error(SPINDECAY_ERROR_LIMIT,
                  "these parents need polarisation weights that the first event did not declare; run each process on its own");
    }
    names_ = decayer.weight_names();
  }

  /// Pythia takes the ids 1001 to 1009 for MadGraph's scale variations, and renames them.
  static std::string name_of(const std::string& id) {
    if (id.size() != 4 || id < "1001" || id > "1009") return id;
    static const char* const factors[] = {"1.0", "2.0", "0.5"};
    const int variation = id[3] - '1';
    return std::string("MUR") + factors[variation / 3] + "_MUF" + factors[variation % 3];
  }

  /// Pythia keeps all further weights as ratios to the nominal one.
  void scale_weights(Pythia8::WeightContainer& weights) {
    weights.setWeightNominal(weights.weightNominal * factor_);
    for (const auto& input : corrections_) weights.weightsLHEF.reweightValueByName(name_of(input.first), input.second);
    Pythia8::WeightsBase& added = weights.weightsUserHooks;
    if (first_slot_ < 0) {
      first_slot_ = added.getWeightsSize();
      for (const std::string& name : names_) added.bookWeight(name);
    }
    for (std::size_t i = 0; i < ratios_.size(); ++i) added.setValueByIndex(first_slot_ + static_cast<int>(i), ratios_[i]);
  }

  std::map<int, Process> processes_;
  std::vector<std::string> names_;
  /// Where the card's weights begin among those of Pythia's hooks; negative until the first event has ended.
  int first_slot_ = -1;

  // Of the event in hand.
  bool is_open_ = false;
  double factor_ = 1;
  std::vector<double> ratios_;
  /// By the ids of the input's weights.
  std::map<std::string, double> corrections_;
};

}  // namespace detail
}  // namespace spindecay

#endif
