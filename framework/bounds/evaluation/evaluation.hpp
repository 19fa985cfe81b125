// What measuring a fit has shown.
#pragma once

#include <optional>
#include <string>

#include "bounds/behaviour/behaviour.hpp"

namespace pathwise {

/// The test that the penalties average zero, made for every way of landing in a stage and mode.
struct PenaltyCheck {
  bool passed = true;
  int tests = 0;
  double worst_ratio = 0;  ///< The largest |mean| over what chance allows; above 1 fails.
  std::string worst;       ///< Where that was, and by how much, in words.
};

struct Evaluation {
  /// Why there are no bounds, and the remedy. `lower` and `dual` are then left out.
  std::optional<std::string> withheld;
  std::optional<Estimate> lower;
  std::optional<Estimate> lower_plain;
  std::optional<Estimate> dual;
  double gap_error = 0;  ///< The standard error of their difference.
  std::optional<PenaltyCheck> penalty_check;
  /// If the bounds rest on outside expectations: how large an error in them the run could have
  /// missed, in today's money.
  std::optional<double> possible_error;
  std::optional<Behaviour> behaviour;
  int tail_paths = 0;
  int inner_samples = 0;  ///< Of each path and stage, if the fit has no exact expectations.
  int ordinary_paths = 0;
};

}  // namespace pathwise
