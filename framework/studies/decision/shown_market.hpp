// The curves that a policy is shown on real prices.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pathwise/method.hpp"
#include "studies/decision/market_filter.hpp"

namespace pathwise {

/// The spot prices are the real ones. Later prices are the model's, for the state that the filter
/// has found. A RollingPlan does not need the model's shape, and has them moved to match each
/// quote.
class ShownMarket {
 public:
  /// It begins with the problem's own curves. `problem` must outlive it.
  ShownMarket(const Problem& problem, const Fit& fit);

  [[nodiscard]] const MarketFilter& filter() const { return filter_; }

  /// As MarketFilter::advance(). Each commodity's quotes must be in order of delivery. They are
  /// matched until it has new ones.
  void advance(std::span<const std::optional<double>> spots, std::vector<PeriodPrice> quotes);

  [[nodiscard]] double price(int commodity, int delivery) const;

 private:
  void match_quotes(int commodity);

  const Problem& problem_;
  MarketFilter filter_;
  bool matches_quotes_;
  std::vector<std::optional<double>> spots_;
  std::vector<PeriodPrice> quotes_;
  Matrix moves_;  // By commodity and stage: what is added to the model's level.
};

}  // namespace pathwise
