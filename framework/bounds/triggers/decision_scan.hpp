// Finds where a policy's decision changes along one price, by asking it at many points.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "bounds/behaviour/behaviour.hpp"
#include "state/space/policy_run.hpp"

namespace pathwise {

/// A range of points over which the decision stays the same. All trades that stop short of the
/// largest one in their direction count as one decision, whatever their size.
struct DecisionRange {
  Interval points;
  int name = 0;
  std::optional<double> volume;  ///< Empty without an inventory, or for such partial trades.
  Decision typical;              ///< The decision at a point near its middle.

  [[nodiscard]] bool decides_like(const DecisionRange& other) const {
    return name == other.name && volume == other.volume;
  }
};

/// Gives the policy's decision at each of a batch of points.
using AskPolicy = std::function<std::span<const Decision>(std::span<const double> points)>;

/// Splits `range` into ranges of one decision each, in order. Each scan after the first refines the
/// changes found so far. `reach` is the result of PolicyRun::reach().
std::vector<DecisionRange> scan_decisions(Interval range, int scans,
                                          const std::optional<Interval>& reach,
                                          const AskPolicy& ask);

/// Converts ranges to bands. `price` gives the price at a point.
std::vector<Band> bands_of(const std::vector<DecisionRange>& ranges,
                           const std::vector<std::string>& action_names,
                           const std::function<double(double)>& price);

}  // namespace pathwise
