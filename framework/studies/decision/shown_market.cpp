#include "studies/decision/shown_market.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "studies/decision/policy_follower.hpp"

namespace pathwise {

ShownMarket::ShownMarket(const Problem& problem, const Fit& fit)
    : problem_(problem),
      filter_(problem),
      matches_quotes_(policy_is<RollingPlan>(fit)),
      spots_(problem.commodities),
      moves_(problem.commodities, problem.simulation.stages) {}

void ShownMarket::advance(std::span<const std::optional<double>> spots,
                          std::vector<PeriodPrice> quotes) {
  filter_.advance(spots, quotes);
  spots_.assign(spots.begin(), spots.end());
  if (!matches_quotes_) {
    return;
  }
  std::erase_if(quotes_, [&](const PeriodPrice& old) {
    return old.stages[0].stage <= filter_.stage() ||
           std::ranges::count(quotes, old.commodity, &PeriodPrice::commodity) > 0;
  });
  std::ranges::move(quotes, std::back_inserter(quotes_));
  for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
    match_quotes(commodity);
  }
}

// Before the first quoted stage, the move grows in a straight line from nothing today.
void ShownMarket::match_quotes(int commodity) {
  const std::span<double> moves = moves_[commodity];
  std::ranges::fill(moves, 0.0);
  bool is_first = true;
  for (const PeriodPrice& quote : quotes_) {
    if (quote.commodity != commodity || quote.stages[0].stage >= count_of(moves)) {
      continue;
    }
    const double own = filter_.mean_price(quote);
    const double move =
        filter_.is_normal(commodity) ? quote.price - own : std::log(quote.price / own);
    for (const auto& [stage, share] : quote.stages) {
      moves[stage] += share * move;
    }
    const int now = filter_.stage();
    for (int stage = now; is_first && stage < quote.stages[0].stage; ++stage) {
      moves[stage] = move * (stage - now) / (quote.stages[0].stage - now);
    }
    is_first = false;
  }
}

double ShownMarket::price(int commodity, int delivery) const {
  const bool is_normal = filter_.is_normal(commodity);
  if (const std::optional<double>& spot = spots_[commodity];
      delivery == filter_.stage() && spot && (is_normal || *spot > 0)) {
    return *spot;
  }
  const double own = filter_.price(commodity, delivery);
  const double move = moves_[commodity][delivery];
  return is_normal ? own + move : own * std::exp(move);
}

}  // namespace pathwise
