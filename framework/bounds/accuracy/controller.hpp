// Fits a method and measures it: once, or at one size after another until an accuracy is reached.
//
// Pilots have random numbers of their own, so the size of a final sample is fixed before any of its
// paths is drawn.
#pragma once

#include <optional>

#include "bounds/accuracy/timed_fitter.hpp"

namespace pathwise {

class AccuracyController {
 public:
  /// The first two must outlive it. Throws as MethodBuilder::effort() does.
  AccuracyController(const MethodBuilder& builder, const ValuationSettings& settings,
                     Monitor monitor, Timer timer = wall_timer());

  /// Passes on whatever a plugin throws, and throws std::runtime_error if the time limit is too
  /// short for any bound. The other functions can be called afterwards, also then. Later work on
  /// the fit's context is interrupted too when the time is up.
  [[nodiscard]] Evaluation run();

  /// It has the fit that gave the bounds, and the time that was spent.
  [[nodiscard]] const TimedFitter& fitter() const { return fitter_; }
  [[nodiscard]] const FitSizes& sizes() const { return sizes_; }
  /// Empty without an accuracy.
  [[nodiscard]] const std::optional<AccuracyRecord>& record() const { return record_; }
  /// The sizes that the time limit made smaller than the settings say, by dotted key.
  [[nodiscard]] const Value& cuts() const { return cuts_; }

 private:
  Evaluation seek_accuracy();
  Evaluation search();
  Evaluation measure_once();
  void add_round(const SearchStep& step, const Evaluation& evaluation);
  [[nodiscard]] Stop cause_of_shortfall(const StepResult& last) const;
  void record_cuts();

  const ValuationSettings& settings_;
  FitSizes sizes_;
  TimedFitter fitter_;
  std::optional<AccuracyRecord> record_;
  // These describe the sample that gave the bounds.
  Value chosen_;
  Value cuts_;
  bool lacked_time_ = false;
};

}  // namespace pathwise
