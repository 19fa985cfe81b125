#include "studies/backtest/policy_in_use.hpp"

#include <utility>

#include "bounds/behaviour/payoff_slopes.hpp"
#include "bounds/simulation/simulated_paths.hpp"
#include "state/space/state_space.hpp"
#include "studies/backtest/hedge_volumes.hpp"

namespace pathwise {
namespace {

/// What a decision earns more at the spot prices of `paid` than at those of `seen`.
double gain_from_prices(const Asset& asset, const Decision& decision, const Curves& seen,
                        const Curves& paid) {
  double gain = 0;
  Matrix payoffs(asset.payoff_count(), kBatch);
  for (const auto& [curves, sign] : {std::pair(seen, -1), {paid, 1}}) {
    asset.payoffs(curves.stage(), curves.spots(), payoffs);
    gain += sign * volume_sold(decision, payoffs, 0);
  }
  return gain;
}

}  // namespace

// The user may have typed a curve, and the horizon may hold only a part of a contract. So the model
// is matched to each quote's move since the fit, and not to its price.
PolicyInUse::PolicyInUse(FittedPolicy policy, int first_stage, const Published& published,
                         const Calendar& calendar, const ValuationSettings& settings,
                         const Monitor& monitor)
    : policy_(std::move(policy)),
      problem_(policy_.built->problem()),
      calendar_(calendar, first_stage),
      horizon_(problem_.simulation, &calendar_),
      graph_(problem_),
      paths_(simulated_paths(problem_, settings.plan.evaluation_seed)),
      context_(make_context(*paths_, settings.threads, {.interrupted = monitor.interrupted})),
      market_(problem_, policy_.fit),
      follower_(graph_, policy_.fit),
      deltas_(graph_, policy_.fit, settings.plan.evaluation_seed, first_stage),
      published_(published),
      turn_(Turn{0, state_of(graph_).position_at(graph_, graph_.nodes()[0])}) {
  // The next contracts after the horizon tell a move of the whole curve from one of the spot price
  // alone.
  constexpr int kContractsBeyond = 2;
  const MarketFilter& filter = market_.filter();
  for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
    int beyond = filter.reaches_beyond_horizon() ? kContractsBeyond : 0;
    for (const auto& [contract, delivery, volume] : published.contracts[commodity]) {
      PeriodPrice period{commodity, stages_within(horizon_, delivery)};
      if (period.stages.empty() && beyond-- > 0) {
        period.stages = {{std::max(stage_in_middle(horizon_, delivery), graph_.stages()), 1}};
      }
      if (!period.stages.empty()) {
        const double own = filter.mean_price(period);
        period.price = filter.is_normal(commodity) ? own - contract.price : own / contract.price;
        offsets_[{commodity, delivery.begin}] = std::move(period);
      }
    }
  }
}

// A contract that was listed after the fit is taken at its price.
std::vector<PeriodPrice> PolicyInUse::quotes_of(int commodity) const {
  const bool is_normal = market_.filter().is_normal(commodity);
  std::vector<PeriodPrice> quotes;
  for (const auto& [contract, delivery, volume] : published_.contracts[commodity]) {
    const auto offset = offsets_.find({commodity, delivery.begin});
    PeriodPrice quote =
        offset != offsets_.end()
            ? offset->second
            : PeriodPrice{commodity, stages_within(horizon_, delivery), is_normal ? 0.0 : 1.0};
    quote.price = is_normal ? quote.price + contract.price : quote.price * contract.price;
    if (!quote.stages.empty() && (quote.price > 0 || is_normal)) {
      quotes.push_back(std::move(quote));
    }
  }
  return quotes;
}

void PolicyInUse::advance(const Published& published) {
  const std::vector<Seconds> known_dates = std::exchange(published_, published).trade_dates;
  std::vector<PeriodPrice> quotes;
  for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
    if (published.trade_dates[commodity] != known_dates[commodity]) {
      std::ranges::move(quotes_of(commodity), std::back_inserter(quotes));
    }
  }
  market_.advance(
      std::vector<std::optional<double>>(published.spots.begin(), published.spots.end()),
      std::move(quotes));
}

std::optional<AssetState> PolicyInUse::state() const {
  return turn_ && turn_->stage == stage() ? std::optional(state_at(graph_, turn_->position))
                                          : std::nullopt;
}

std::vector<std::vector<double>> PolicyInUse::expected_curves() const {
  std::vector<std::vector<double>> curves(problem_.commodities);
  for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
    curves[commodity].push_back(published_.spots[commodity]);
    for (int delivery = stage() + 1; delivery < graph_.stages(); ++delivery) {
      curves[commodity].push_back(market_.filter().price(commodity, delivery));
    }
  }
  return curves;
}

// Money that belongs to no commodity, such as a fixed cost, is booked with the first.
LedgerStage PolicyInUse::decide(std::span<const double> paid, double discount) {
  LedgerStage booked{.inventory = inventory_, .entries = std::vector<LedgerEntry>(paid.size())};
  if (!state()) {
    return booked;
  }
  const double before = follower_.run().cash_flows()[0];
  const Decision decision = follower_.step(
      stage(), [&](int commodity, int delivery) { return market_.price(commodity, delivery); })[0];
  turn_ = follower_.run().next_turn(stage(), 0);
  if (!state_of(graph_).inventory_name().empty()) {
    booked.inventory = inventory_ = decision.inventory;
  }
  booked.action = problem_.asset->action_names()[decision.name];

  Matrix storage;
  const Curves spots = known_curves(
      problem_, [&](int commodity, int /*delivery*/) { return paid[commodity]; }, stage(), 1,
      storage);
  const double own_discount = problem_.discount[stage()];
  double rest =
      follower_.run().cash_flows()[0] - before +
      own_discount * gain_from_prices(*problem_.asset, decision, follower_.curves(), spots);
  for (int commodity = count_of(paid) - 1; commodity >= 0; --commodity) {
    LedgerEntry& entry = booked.entries[commodity];
    entry.volume = volume_sold(decision, payoff_slopes(problem_, spots, commodity), 0);
    const double money = commodity > 0 ? own_discount * entry.volume * paid[commodity] : rest;
    entry.physical = discount * money;
    rest -= money;
  }
  return booked;
}

Matrix PolicyInUse::deltas() {
  return turn_ ? deltas_.estimate(market_, *turn_, *context_)
               : Matrix(problem_.commodities, graph_.stages());
}

std::vector<Holding> PolicyInUse::hedges(int commodity, const Matrix& deltas,
                                         std::span<const Holding> held, double stages_held) const {
  return hedge_volumes({problem_, horizon_, market_.filter(), commodity, deltas[commodity], held,
                        stages_held, published_.fixed_until[commodity]},
                       published_.contracts[commodity]);
}

}  // namespace pathwise
