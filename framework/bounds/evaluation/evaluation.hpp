// The result of evaluating a fit.
#pragma once

#include <optional>
#include <string>

#include "base/algebra/error_parts.hpp"
#include "bounds/behaviour/behaviour.hpp"

namespace pathwise {

/// The outcome of testing that the penalty of every landing averages zero.
struct PenaltyCheck {
  bool passed = true;
  int tests = 0;
  double worst_ratio = 0;  ///< The largest |mean| over its allowance for noise. Above 1 fails.
  std::string worst;       ///< Describes the test with that ratio.
};

struct Evaluation {
  /// If set, why there are no bounds, and the remedy. `lower` and `dual` are then empty.
  std::optional<std::string> withheld;
  std::optional<Estimate> lower;
  std::optional<Estimate> lower_plain;
  std::optional<Estimate> dual;
  ErrorParts lower_errors;
  ErrorParts dual_errors;
  double gap_error = 0;  ///< The standard error of the dual bound less the lower bound.
  std::optional<PenaltyCheck> penalty_check;
  /// Set if the bounds rest on expectations from a plugin that is not built in. It is the largest
  /// error in a bound that the tests could have missed, in today's money.
  std::optional<double> possible_error;
  std::optional<Behaviour> behaviour;
  int tail_paths = 0;
  int inner_samples = 0;  ///< The number per path and stage, or 0 if the expectations are exact.
  int ordinary_paths = 0;

  /// The standard error of gap_between(), by its derivatives in both bounds.
  [[nodiscard]] std::optional<double> relative_gap_error() const {
    if (!lower || !dual || !gap_between(lower, dual)) {
      return std::nullopt;
    }
    return combined_error(-1, lower_errors, lower->mean / dual->mean, dual_errors) /
           std::abs(dual->mean);
  }
};

}  // namespace pathwise
