#include "studies/backtest/hedge_volumes.hpp"

#include <algorithm>
#include <cmath>

#include "data/history/quoted_days.hpp"

namespace pathwise {
namespace {

std::vector<double> open_deltas(const HedgeRequest& request, std::span<const Holding> tradable) {
  std::vector<double> deltas(request.deltas.begin(), request.deltas.end());
  for (const Holding& held : request.held) {
    if (std::ranges::any_of(tradable, [&](const Holding& each) {
          return each.delivery.begin == held.delivery.begin;
        })) {
      continue;
    }
    for (const auto& [stage, share] : stages_within(request.horizon, held.delivery)) {
      deltas[stage] -= held.volume * request.problem.discount[stage] * share *
                       delivery_of_stage(request.horizon, stage).length() / held.delivery.length();
    }
  }
  return deltas;
}

// What such a contract delivers after the horizon would hedge nothing. So it is held only while it
// can still be closed.
bool outlasts(const Holding& contract, const Horizon& horizon) {
  constexpr double kLargestShare = 0.2;
  const TimeSpan after{horizon.delivery(horizon.stages()), contract.delivery.end};
  return after.length() > kLargestShare * contract.delivery.length();
}

Holding* stand_in_for(int stage, const HedgeRequest& request, std::vector<Holding>& tradable) {
  const Horizon& horizon = request.horizon;
  const int now = request.filter.stage();
  const auto until =
      static_cast<int>(std::min(now + std::ceil(request.stages_held), horizon.stages() - 1.0));
  Holding* found = nullptr;
  for (Holding& each : tradable) {
    if (!outlasts(each, horizon) || each.delivery.begin - kMaxExpiryLead > horizon.time(until)) {
      found = &each;
      if (each.delivery.begin >= horizon.delivery(stage)) {
        break;
      }
    }
  }
  return found;
}

// The hedge of least variance. The stage's price stops moving when it is delivered, while the
// contract's moves until the next rebalancing.
double hedge_ratio(int stage, const Holding& stand_in, const HedgeRequest& request) {
  const MarketFilter& filter = request.filter;
  const int middle = stage_in_middle(request.horizon, stand_in.delivery);
  const double per_level = filter.is_normal(request.commodity)
                               ? 1
                               : filter.price(request.commodity, stage) / stand_in.contract.price;
  return per_level * filter.slope(request.commodity, stage, std::max(middle, filter.stage() + 1)) *
         std::min((stage - filter.stage()) / request.stages_held, 1.0);
}

}  // namespace

std::vector<Holding> hedge_volumes(const HedgeRequest& request, std::vector<Holding> tradable) {
  const MarketFilter& filter = request.filter;
  const int commodity = request.commodity;
  const int next = filter.stage() + 1;
  const std::vector<double> deltas = open_deltas(request, tradable);
  std::vector<double> unquoted(deltas.size(), 1);  // The share of each stage.
  for (Holding& each : tradable) {
    if (outlasts(each, request.horizon)) {
      continue;
    }
    PeriodPrice period{commodity, stages_within(request.horizon, each.delivery)};
    std::erase_if(period.stages, [&](const auto& share) { return share.stage < next; });
    const bool is_scaled = !period.stages.empty() && !filter.is_normal(commodity);
    const double mean = is_scaled ? filter.mean_price(period) : 0;
    for (const auto& [stage, share] : period.stages) {
      each.volume +=
          share * deltas[stage] * (is_scaled ? filter.price(commodity, stage) / mean : 1);
      unquoted[stage] -= share;
    }
  }
  for (int stage = next; stage < count_of(deltas); ++stage) {
    if (unquoted[stage] > 1e-9 && deltas[stage] != 0 &&
        request.horizon.delivery(stage + 1) > request.fixed_until) {
      if (Holding* stand_in = stand_in_for(stage, request, tradable)) {
        stand_in->volume +=
            unquoted[stage] * deltas[stage] * hedge_ratio(stage, *stand_in, request);
      }
    }
  }
  // Futures pay their gains at the next stage, and not at delivery.
  for (Holding& each : tradable) {
    each.volume /= request.problem.discount[next];
  }
  return tradable;
}

}  // namespace pathwise
