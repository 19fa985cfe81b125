// Quality against time: the bounds of a fit at the checkpoints of simulation.checkpoints.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "bounds/accuracy/method_builder.hpp"

namespace pathwise {

struct TracePoint {
  TracePoint(double fit_seconds, const Evaluation& bounds, const Diagnostics& diagnostics);

  double seconds = 0;  ///< How long the fit would have taken, had it ended here.
  std::optional<Estimate> lower;
  std::optional<Estimate> dual;
  std::optional<double> gap_error;
  std::optional<double> objective;
};

/// The diagnostic kObjective, if it is a number.
std::optional<double> objective_in(const Diagnostics& diagnostics);

class Trace {
 public:
  /// `settings` must outlive it.
  explicit Trace(const ValuationSettings& settings) : settings_(settings) {}

  /// Whether a checkpoint that has no point yet lies within so many seconds of fitting.
  [[nodiscard]] bool is_due(double seconds) const;

  /// Adds a point. It is measured on the paths of the result, and the method learns nothing of it.
  /// A faulty fit gets a warning instead. `most_paths` is as for Evaluator::measure(). Throws
  /// Interrupted.
  void measure(double seconds, const std::function<Fit()>& finish_fit, PathSource& paths,
               Context& context, double most_paths);

  /// The points, which end with the method's result. Empty without checkpoints.
  [[nodiscard]] std::vector<TracePoint> ending_with(const TracePoint& result) const;

  /// The processor time that measure() has used.
  [[nodiscard]] double cpu_seconds() const { return cpu_seconds_; }

 private:
  const ValuationSettings& settings_;
  std::vector<TracePoint> points_;
  double latest_ = 0;  // The seconds of the last call of measure().
  double cpu_seconds_ = 0;
};

}  // namespace pathwise
