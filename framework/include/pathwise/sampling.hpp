// Capabilities of value functions and bases that have no exact expectations.
#pragma once

#include <string_view>

namespace pathwise {

/// Capability of a value function: from an earlier stage, expected() is only an estimate. A greedy
/// policy acts on it, but penalties take the mean of V over fresh steps that the host draws.
struct InnerSamples {
  static constexpr std::string_view kName = "inner_samples";

  int count = 0;  ///< Of those steps, for each path and stage. At least 2.
};

/// Capability of a basis, with nothing to implement: it is only ever given the curves of the stage
/// that is asked for. Methods that need expectations are refused.
struct ValuesOnly {
  static constexpr std::string_view kName = "values_only";
};

}  // namespace pathwise
