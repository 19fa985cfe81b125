// Fits a method and measures it: once, or at one size after another until a Goal is met.
//
// Pilots have random numbers of their own. So the size of a final sample is fixed before any of its
// paths is drawn.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/accuracy/ladder.hpp"
#include "host/accuracy/record.hpp"
#include "host/evaluation/evaluation.hpp"
#include "host/simulation/context.hpp"

namespace pathwise {

/// A fit, with all that it depends on.
struct Attempt {
  Size size;
  Ladder::Built built;
  std::vector<std::string> warnings;
  std::unique_ptr<Context> context;
  Fit fit;
  std::optional<Evaluator> evaluator;
};

class Pursuit {
 public:
  /// `settings` must outlive it. Warnings stay with their attempt, so `monitor.warn` is not called.
  Pursuit(const RunSettings& settings, std::shared_ptr<const WiredRun> run, int method, int threads,
          Monitor monitor);

  /// Passes on whatever a plugin throws. The rest can be read afterwards, also then.
  [[nodiscard]] Evaluation run();

  /// The last, if any was started.
  [[nodiscard]] const Attempt* attempt() const { return attempt_.get(); }
  [[nodiscard]] const std::optional<AccuracyRecord>& record() const { return record_; }
  /// Of all attempts together.
  [[nodiscard]] double fit_seconds() const { return fit_seconds_; }
  [[nodiscard]] double evaluate_seconds() const { return evaluate_seconds_; }

 private:
  [[nodiscard]] PathRange path_range() const;
  [[nodiscard]] double seconds_left() const;
  [[nodiscard]] Allowance allowance() const;
  [[nodiscard]] Stop stop_after(const Search& search) const;
  void fit(Size size, Ladder::Built built);
  bool raise(Size size, int fewest_paths);
  Evaluation measure(const Step& step);
  Evaluation search();

  const RunSettings& settings_;
  std::shared_ptr<const WiredRun> run_;
  int method_;
  int threads_;
  Monitor monitor_;
  std::optional<Ladder> ladder_;
  std::unique_ptr<Attempt> attempt_;
  std::optional<AccuracyRecord> record_;
  std::optional<Stop> barrier_;  // That kept it from a larger fit.
  int finals_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double spare_seconds_ = 0;  // Unless zero, a fit is given up when only these are left.
  double fit_seconds_ = 0;
  double evaluate_seconds_ = 0;
  double last_fit_seconds_ = 0;
  double path_seconds_ = 0;
};

}  // namespace pathwise
