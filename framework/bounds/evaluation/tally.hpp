// The sums over evaluation paths from which a fit's bounds are judged.
#pragma once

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

/// How far a mean could move if the tail paths have missed a region where the fit is poor. A large
/// deviation far out suggests such a region nearer in, so a tenth of a pair of that size is
/// assumed.
inline double unsampled_tail_error(const WeightedMean& mean) {
  constexpr double kUnseenPairs = 0.1;
  return mean.pairs() > 0 ? kUnseenPairs * mean.largest_deviation() / mean.pairs() : 0;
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

  /// `later` holds the paths that follow this tally's.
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

  /// The policy's cash flow, less the control variate.
  WeightedMean lower = WeightedMean::with_groups();
  WeightedMean cash_flow = WeightedMean::with_groups();  ///< The policy's cash flow alone.
  WeightedMean dual = WeightedMean::with_groups();
  WeightedMean gap;                 ///< The dual value less `lower`, path by path.
  std::vector<WeightedMean> spots;  ///< Each commodity's spot price, summed over a path.
  std::optional<PenaltyTally> control;
  std::optional<PenaltyTally> penalty;
  BehaviourTally behaviour;
  ProfileTally profile;
  CashTally cash;
  std::vector<Alternative> first_decision;  ///< It is set by the first batch alone, as is the next.
  bool policy_is_certain = false;  ///< Whether no price matters after the policy's first action.
  bool lower_is_exact = false;
  /// Whether more tail paths were needed, but the budget had no room for them.
  bool lacks_tail_paths = false;
};

}  // namespace pathwise
