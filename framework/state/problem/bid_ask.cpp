#include "state/problem/bid_ask.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/value.hpp"
#include "state/problem/asset_view.hpp"

namespace pathwise {
namespace {

class AssetWithSpreads final : public AssetView {
 public:
  AssetWithSpreads(std::shared_ptr<const Asset> asset, std::vector<double> spreads)
      : AssetView(std::move(asset), 0), spreads_(std::move(spreads)) {}

  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    const std::vector<double> costs = costs_of_payoffs(stage);
    std::vector<Action> actions = AssetView::actions(stage);
    for (Action& action : actions) {
      charge(costs, action);
    }
    return actions;
  }

  [[nodiscard]] InventoryTerms terms(int stage) const override {
    const std::vector<double> costs = costs_of_payoffs(stage);
    InventoryTerms terms = AssetView::terms(stage);
    for (UnitReward* reward : {&terms.added, &terms.removed, &terms.held}) {
      charge(costs, *reward);
    }
    return terms;
  }

 private:
  // A payoff that the asset lacks is left for the framework's checks to report.
  static void charge(std::span<const double> costs, auto& reward) {
    if (reward.payoff >= 0 && reward.payoff < count_of(costs)) {
      reward.cash -= std::abs(reward.amount) * costs[reward.payoff];
    }
  }

  // One unit of a payoff trades as much of a commodity as it gains when that price rises by 1.
  [[nodiscard]] std::vector<double> costs_of_payoffs(int stage) const {
    std::vector<double> costs(payoff_count());
    Matrix values(payoff_count(), kBatch);
    for (int commodity = 0; commodity < count_of(spreads_); ++commodity) {
      Matrix spots(count_of(spreads_), kBatch);
      spots[commodity][1] = 1;
      payoffs(stage, spots, values);
      for (int payoff = 0; payoff < count_of(costs); ++payoff) {
        costs[payoff] += std::abs(values[payoff][1] - values[payoff][0]) * spreads_[commodity] / 2;
      }
    }
    return costs;
  }

  std::vector<double> spreads_;  // By commodity.
};

}  // namespace

std::shared_ptr<const Asset> paying_bid_ask(std::shared_ptr<const Asset> asset,
                                            const PriceModel& prices) {
  const auto* market = find_capability<BidAsk>(prices);
  if (market == nullptr) {
    return asset;
  }
  std::vector<double> spreads(prices.commodities().size());
  for (int commodity = 0; commodity < count_of(spreads); ++commodity) {
    spreads[commodity] = market->spread(commodity);
  }
  if (std::ranges::count(spreads, 0.0) == std::ssize(spreads)) {
    return asset;
  }
  if (find_capability<LinearPayoffs>(*asset) == nullptr) {
    throw InputError(
        "the market has a bid-ask spread, but the asset's payoffs are not declared linear in the "
        "prices, so the volumes that it trades are not known. Leave the spread out, and put it "
        "among the asset's own costs");
  }
  return std::make_shared<AssetWithSpreads>(std::move(asset), std::move(spreads));
}

}  // namespace pathwise
