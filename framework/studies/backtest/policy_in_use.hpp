// One fit, from the stage at which it was made until the next refit.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "base/calendar/later_calendar.hpp"
#include "state/problem/rest_of_asset.hpp"
#include "studies/backtest/deltas.hpp"
#include "studies/backtest/ledger.hpp"
#include "studies/valuation/valuation.hpp"

namespace pathwise {

/// All that is known at a stage, by commodity. A policy and its hedges get no other prices.
struct Published {
  std::vector<double> spots;
  std::vector<Seconds> trade_dates;
  std::vector<std::vector<Holding>> contracts;  ///< Those that can be traded.
  std::vector<Seconds> fixed_until;             ///< What is delivered before then has no risk left.
};

/// Stages that it is given or gives count from the start of the backtest.
class PolicyInUse {
 public:
  /// `calendar` is the backtest's, and must outlive it.
  PolicyInUse(FittedPolicy policy, int first_stage, const Published& published,
              const Calendar& calendar, const ValuationSettings& settings, const Monitor& monitor);

  /// Goes on to the next stage.
  void advance(const Published& published);

  /// The asset's state, if it has a decision at this stage.
  [[nodiscard]] std::optional<AssetState> state() const;
  /// By commodity, then stage from this one on: the prices that the model now expects.
  [[nodiscard]] std::vector<std::vector<double>> expected_curves() const;

  /// Takes this stage's decision, if there is one, and books it at the `paid` spot prices.
  /// `discount` is that of the first stage.
  LedgerStage decide(std::span<const double> paid, double discount);

  /// After decide(), and not at the last stage: the deltas of what is left.
  Matrix deltas();
  /// As hedge_volumes().
  [[nodiscard]] std::vector<Holding> hedges(int commodity, const Matrix& deltas,
                                            std::span<const Holding> held,
                                            double stages_held) const;

 private:
  [[nodiscard]] int stage() const { return market_.filter().stage(); }
  [[nodiscard]] std::vector<PeriodPrice> quotes_of(int commodity) const;

  FittedPolicy policy_;
  const Problem& problem_;
  LaterCalendar calendar_;
  Horizon horizon_;
  Graph graph_;
  std::unique_ptr<PathSource> paths_;
  std::unique_ptr<Context> context_;
  ShownMarket market_;
  PolicyFollower follower_;
  DeltaEstimator deltas_;
  Published published_;
  // By commodity and begin of delivery. In the place of its price, each has how the fit's curve
  // differed from the quote at the first stage: a difference of normal prices, and else a ratio.
  std::map<std::pair<int, Seconds>, PeriodPrice> offsets_;
  std::optional<Turn> turn_;
  std::optional<double> inventory_;
};

}  // namespace pathwise
