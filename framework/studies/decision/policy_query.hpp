// Asks a fitted policy what to do on a given date, in a given state, and at given prices.
#pragma once

#include "base/json/json_fwd.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/horizon.hpp"
#include "studies/valuation/valuation.hpp"

namespace pathwise {

class PolicyQuery {
 public:
  /// `calendar` may be null, and else must outlive it.
  PolicyQuery(FittedPolicy policy, const Calendar* calendar);

  /// `question` is a table of `date` or `stage`; `inventory` or `mode`; `spot`, by commodity; and
  /// `forwards`, by commodity and period. Prices that it leaves out move as the model expects.
  ///
  /// The answer has `stage`, `date`, `action`, `volume`, `inventory`, `next_mode`, and the `sales`
  /// of each commodity. Throws InputError.
  [[nodiscard]] Json answer(const Value& question) const;

 private:
  [[nodiscard]] int stage_in(const Value& question) const;
  [[nodiscard]] Position position_in(const Value& question, int stage) const;

  FittedPolicy policy_;
  const Problem& problem_;
  Graph graph_;
  Horizon horizon_;
};

}  // namespace pathwise
