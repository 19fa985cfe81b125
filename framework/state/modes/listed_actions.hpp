// Checks an asset's modes and actions, and keeps those that can be reached.
#pragma once

#include "pathwise/problem.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

inline constexpr int kMaxModes = 5'000;

/// Fills in the problem's `modes`, `actions` and `longest_action` from its asset. Throws InputError
/// if there are too many, and std::runtime_error, naming the stage, the mode and the action, if one
/// is invalid.
void list_actions(Problem& problem, const StopCheck& check_stop);

}  // namespace pathwise
