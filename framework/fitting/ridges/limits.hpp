// How many terms an expectation may have, where several factors jump.
#pragma once

namespace pathwise {

/// Combinations of the factors' jumps with a lower probability than this are left out.
inline constexpr double kRarestPart = 1e-13;
/// MarketState::joint_parts() stops counting above this, and such a market is refused.
inline constexpr int kMaxExpectationTerms = 20'000;

}  // namespace pathwise
