// Finds where a policy's decision changes along one price, by asking it at many points.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/policies/policy_run.hpp"

namespace pathwise {

/// A range of points over which the decision stays the same. All trades that stop short of the
/// largest one in their direction count as one decision, whatever their size.
struct Stretch {
  Interval points;
  int name = 0;
  std::optional<double> volume;  ///< Empty without an inventory, or for such trades.
  Decision typical;              ///< One from its middle.

  [[nodiscard]] bool decides_like(const Stretch& other) const {
    return name == other.name && volume == other.volume;
  }
};

/// Gives the policy's decision at each of a batch of points.
using AskPolicy = std::function<std::span<const Decision>(std::span<const double> points)>;

/// The stretches that cover `range`, in order. Each scan after the first narrows down the changes
/// that have been found. `reach` is that of PolicyRun::reach().
std::vector<Stretch> scan_decisions(Interval range, int scans, const std::optional<Interval>& reach,
                                    const AskPolicy& ask);

/// `price` converts from points.
std::vector<Band> bands_of(const std::vector<Stretch>& stretches,
                           const std::vector<std::string>& action_names,
                           const std::function<double(double)>& price);

/// As results name it.
std::string position_name(const Graph& graph, const std::vector<std::string>& mode_names,
                          const Position& position);

}  // namespace pathwise
