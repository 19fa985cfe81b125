#include "studies/backtest/backtest.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <utility>

#include "base/machine/stopwatch.hpp"
#include "base/text/failure.hpp"
#include "bounds/evaluation/fit_parts.hpp"
#include "bounds/simulation/simulated_paths.hpp"
#include "studies/backtest/checkpoint.hpp"
#include "studies/backtest/policy_in_use.hpp"

namespace pathwise {
namespace {

class Backtest {
 public:
  Backtest(const BacktestInputs& inputs, const ValuationSettings& settings,
           const BacktestServices& services, BacktestRecord record, int stage)
      : inputs_(inputs),
        settings_(settings),
        services_(services),
        horizon_({count_of(inputs.discount), inputs.stages_per_year}, settings.calendar),
        record_(std::move(record)),
        stage_(stage),
        settlements_(inputs.commodities.size()) {
    publish();
  }

  void use(FittedPolicy policy) {
    policy_ = std::make_unique<PolicyInUse>(std::move(policy), stage_, published_,
                                            *settings_.calendar, settings_, services_.monitor);
    fit_stage_ = stage_;
    fit_period_ = period_number(inputs_.settings.refit, horizon_, stage_);
  }

  [[nodiscard]] FittedPolicy refit(const Restart& restart) const {
    FittedPolicy policy{.built = services_.rebuild(restart, record_.sizes), .sizes = record_.sizes};
    policy.built->check_memory();
    const auto paths = simulated_paths(policy.built->problem(), settings_.plan.training_seed);
    const auto is_short_of_time = [end = wall_seconds() + settings_.plan.time_limit / 2] {
      return wall_seconds() >= end;
    };
    const auto context = make_context(
        *paths, settings_.threads,
        {.interrupted = services_.monitor.interrupted, .is_short_of_time = is_short_of_time});
    policy.fit = policy.built->method().fit(*context);
    stop_if_interrupted(*context);
    if (!has_policy(policy.fit)) {
      throw std::runtime_error("the fit has no policy");
    }
    return policy;
  }

  Json run() {
    trade();
    while (++stage_ < horizon_.stages()) {
      StopCheck{services_.monitor.interrupted}();
      if (services_.monitor.progress) {
        services_.monitor.progress("backtest", 1.0 * stage_ / horizon_.stages());
      }
      publish();
      policy_->advance(published_);
      refit_if_due();
      trade();
    }
    if (record_.failed_refits > 0) {
      services_.monitor.warn(fmt::format(
          "{} of its backtest's {} refits failed, and the fit before each stayed in use. The first "
          "was {}",
          record_.failed_refits, record_.refits + record_.failed_refits, record_.first_failure));
    }
    Json json = record_.ledger.json();
    json.update({{"refits", record_.refits}, {"failed_refits", record_.failed_refits}});
    return json;
  }

 private:
  [[nodiscard]] int commodities() const { return count_of(inputs_.commodities); }
  [[nodiscard]] bool is_last_stage() const { return stage_ + 1 == horizon_.stages(); }

  void publish() {
    const Seconds day = last_trade_date(horizon_, stage_);
    const bool is_new_day = std::exchange(day_, day) != day;
    published_ = {};
    for (int commodity = 0; commodity < commodities(); ++commodity) {
      if (is_new_day) {
        settlements_[commodity] = inputs_.prices.settlements(commodity, stage_);
      }
      published_.spots.push_back(inputs_.prices.known_spot(commodity, stage_));
      published_.trade_dates.push_back(settlements_[commodity].date);
      published_.contracts.push_back(tradable_contracts(settlements_[commodity], horizon_, stage_));
      const int month = settlements_[commodity].expired_before;
      published_.fixed_until.push_back(inputs_.prices.is_paid_settlements(commodity) && month > 0
                                           ? delivery_of_months(horizon_, month, 1).begin
                                           : std::numeric_limits<Seconds>::min());
    }
  }

  // A refit waits for the asset's next decision. The last decision needs no fit.
  void refit_if_due() {
    const int period = period_number(inputs_.settings.refit, horizon_, stage_);
    const std::optional<AssetState> state = policy_->state();
    if (period == fit_period_ || !state || is_last_stage()) {
      return;
    }
    fit_period_ = period;
    Restart restart{stage_, *state, {*day_, policy_->expected_curves()}};
    for (const double discount : std::span(inputs_.discount).subspan(stage_)) {
      restart.market.discount.push_back(discount / inputs_.discount[stage_]);
    }
    try {
      use(refit(restart));
    } catch (...) {
      StopCheck{services_.monitor.interrupted}();
      if (++record_.failed_refits == 1) {
        record_.first_failure = fmt::format("on {}: {}", horizon_.name(stage_), current_failure());
      }
      return;
    }
    ++record_.refits;
    if (services_.save) {
      services_.save(checkpoint_json(record_, restart));
    }
  }

  void trade() {
    std::vector<double> paid(commodities());
    for (int commodity = 0; commodity < commodities(); ++commodity) {
      paid[commodity] = inputs_.outcome.spots[commodity][stage_];
    }
    LedgerStage booked = policy_->decide(paid, inputs_.discount[fit_stage_]);
    std::optional<Matrix> deltas;
    for (int commodity = 0; commodity < commodities(); ++commodity) {
      HedgeBook& book = record_.accounts[commodity].book;
      LedgerEntry& entry = booked.entries[commodity];
      const double marked = book.mark(published_.contracts[commodity]);
      entry.trades = book.rebalance(is_last_stage() ? closed_contracts(book)
                                                    : hedges_if_due(commodity, deltas));
      TimeSpan span = delivery_of_stage(horizon_, stage_);
      span.end = is_last_stage() ? std::numeric_limits<Seconds>::max() : span.end;
      const double delivered =
          book.deliver(span, std::bind_front(&RealPrices::mean_spot, &inputs_.prices, commodity));
      const double discount = inputs_.discount[stage_];
      entry.hedges = discount * (marked + delivered);
      for (const HedgeTrade& trade : entry.trades) {
        entry.costs += discount * inputs_.settings.hedge_costs[commodity] * std::abs(trade.volume);
      }
    }
    record_.ledger.add(booked);
  }

  // Hedges are traded only at prices that are new, and so not on weekends.
  std::vector<Holding> hedges_if_due(int commodity, std::optional<Matrix>& deltas) {
    const BacktestSettings& rules = inputs_.settings;
    HedgeAccount& account = record_.accounts[commodity];
    const int period = period_number(rules.rehedge, horizon_, stage_);
    const Seconds trade_date = published_.trade_dates[commodity];
    if (!rules.hedges || published_.contracts[commodity].empty() || period == account.period ||
        trade_date == account.trade_date) {
      return {};
    }
    account.period = period;
    account.trade_date = trade_date;
    if (!deltas) {
      deltas = policy_->deltas();
    }
    return policy_->hedges(commodity, *deltas, account.book.holdings(),
                           stages_per_period(rules.rehedge, horizon_));
  }

  // At the end, whatever has not begun to deliver is bought back.
  [[nodiscard]] std::vector<Holding> closed_contracts(const HedgeBook& book) const {
    std::vector<Holding> closed;
    for (const Holding& held : book.holdings()) {
      if (held.delivery.begin > decision_time(horizon_, stage_)) {
        closed.push_back({held.contract, held.delivery, 0});
      }
    }
    return closed;
  }

  const BacktestInputs& inputs_;
  const ValuationSettings& settings_;
  const BacktestServices& services_;
  Horizon horizon_;
  BacktestRecord record_;
  int stage_;
  std::optional<Seconds> day_;  // The last trade date that is known.
  std::vector<Settlements> settlements_;
  Published published_;
  std::unique_ptr<PolicyInUse> policy_;
  int fit_stage_ = 0;
  int fit_period_ = 0;  // The period_number() of the last attempt at a fit.
};

}  // namespace

Json run_backtest(const BacktestInputs& inputs, const ValuationSettings& settings,
                  const BacktestServices& services, FittedPolicy first_fit) {
  Backtest backtest(inputs, settings, services,
                    {first_fit.sizes, Ledger(inputs.commodities, Json()),
                     std::vector<HedgeAccount>(inputs.commodities.size())},
                    0);
  backtest.use(std::move(first_fit));
  return backtest.run();
}

Json resume_backtest(const BacktestInputs& inputs, const ValuationSettings& settings,
                     const BacktestServices& services, const Json& checkpoint) {
  const Restart restart = restart_in(checkpoint);
  Backtest backtest(inputs, settings, services, record_in(checkpoint, inputs.commodities),
                    restart.stage);
  backtest.use(backtest.refit(restart));
  return backtest.run();
}

}  // namespace pathwise
