// The sums over evaluation paths from which a fit's bounds are judged.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "bounds/behaviour/behaviour_tally.hpp"
#include "bounds/behaviour/cash_tally.hpp"
#include "bounds/behaviour/profile_tally.hpp"
#include "bounds/evaluation/fit_parts.hpp"
#include "bounds/evaluation/penalty_check.hpp"
#include "bounds/paths/weighted_mean.hpp"

namespace pathwise {

/// A fit that is far off in the far tails may also be off nearer in, where that matters, and where
/// a few tail paths may all have passed by. This is how far that could move a mean.
inline double hidden_error(const WeightedMean& mean) {
  constexpr double kUnseenPairs = 0.1;
  return mean.pairs() > 0 ? kUnseenPairs * mean.excursion() / mean.pairs() : 0;
}

struct Tally {
  Tally(const Graph& graph, const PathSource& source, const Fit& fit,
        const Instruments& instruments, bool on_forwards = false)
      : spots(graph.problem().commodities),
        behaviour(source, instruments, on_forwards),
        profile(graph),
        cash(graph.problem(), instruments) {
    if (fit.values) {
      control.emplace(graph, source.features().may_jump);
    }
    if (has_own_penalty(fit)) {
      penalty.emplace(graph, source.features().may_jump);
    }
  }

  /// `later` is of the paths that follow this one's.
  void merge(Tally&& later) {
    lower.merge(later.lower);
    cash_flow.merge(later.cash_flow);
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

  WeightedMean lower;      ///< The policy's cash flow, less the control variate.
  WeightedMean cash_flow;  ///< The same without it.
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
