// The sums over evaluation paths from which a fit's bounds are judged.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "host/evaluation/penalty_check.hpp"
#include "host/policies/behaviour_tally.hpp"
#include "host/policies/cash_tally.hpp"
#include "host/policies/profile_tally.hpp"
#include "host/simulation/enclosure.hpp"
#include "host/simulation/weighted_mean.hpp"
#include "pathwise/sampling.hpp"

namespace pathwise {

/// How many each path takes at each stage, or 0 if its expectations are exact.
inline int inner_samples(const ValueFunction* values) {
  const auto* inner = values != nullptr ? find_capability<InnerSamples>(*values) : nullptr;
  return inner != nullptr ? std::max(inner->count, 2) : 0;
}
inline int inner_samples(const Fit& fit) {
  return std::max(inner_samples(fit.values.get()), inner_samples(fit.penalty.get()));
}

/// A fit that is far off in the far tails may also be off nearer in, where that matters, and where
/// a few tail paths may all have passed by. This is how far that could move a mean.
inline double hidden_error(const WeightedMean& mean) {
  constexpr double kUnseenPairs = 0.1;
  return mean.pairs() > 0 ? kUnseenPairs * mean.excursion() / mean.pairs() : 0;
}

struct Tally {
  Tally(const Graph& graph, const Fit& fit, const Instruments& instruments,
        bool on_forwards = false)
      : spots(graph.problem().commodities),
        behaviour(graph.problem(), instruments, on_forwards),
        profile(graph),
        cash(graph.problem(), instruments) {
    if (fit.values) {
      control.emplace(graph);
    }
    if (has_own_penalty(fit)) {
      penalty.emplace(graph);
    }
  }

  /// `later` is of the paths that follow this one's.
  void merge(Tally&& later) {
    lower.merge(later.lower);
    lower_plain.merge(later.lower_plain);
    dual.merge(later.dual);
    gap.merge(later.gap);
    for (int commodity = 0; commodity < count_of(spots); ++commodity) {
      spots[commodity].merge(later.spots[commodity]);
    }
    if (control) {
      control->merge(*later.control);
    }
    if (penalty) {
      penalty->merge(*later.penalty);
    }
    behaviour.merge(later.behaviour);
    profile.merge(std::move(later.profile));
    cash.merge(std::move(later.cash));
  }

  WeightedMean lower;
  WeightedMean lower_plain;
  WeightedMean dual;
  WeightedMean gap;                 ///< Between the two, path by path.
  std::vector<WeightedMean> spots;  ///< By commodity: the sum of a path's spot prices.
  std::optional<PenaltyTally> control;
  std::optional<PenaltyTally> penalty;
  BehaviourTally behaviour;
  ProfileTally profile;
  CashTally cash;
  std::vector<Alternative> first_decision;  ///< From the first batch alone.
  bool policy_is_certain = false;           ///< Likewise: after its first action, no price matters.
  bool lower_is_exact = false;
  bool lacks_tail_paths = false;  ///< There was no time for as many as hidden_error() calls for.
};

}  // namespace pathwise
