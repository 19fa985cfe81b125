// The books of one method's backtest, in the form that the results have.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/json/json.hpp"
#include "studies/backtest/hedge_book.hpp"

namespace pathwise {

/// What one stage did in one commodity. The money is discounted to the start.
struct LedgerEntry {
  double volume = 0;  ///< What was sold at the spot price.
  double physical = 0;
  double hedges = 0;
  double costs = 0;
  std::vector<HedgeTrade> trades;
};

struct LedgerStage {
  std::optional<std::string> action;  ///< Empty if there was no decision.
  std::optional<double> inventory;
  std::vector<LedgerEntry> entries;  ///< By commodity.
};

class Ledger {
 public:
  /// `saved` is null, or what json() gave.
  Ledger(std::vector<std::string> commodities, const Json& saved);

  void add(const LedgerStage& stage);

  /// It has the sums `physical`, `hedges`, `costs` and `total`; the lists of `stages`; and those of
  /// `positions`, with an item for each contract at each rebalancing.
  [[nodiscard]] Json json() const;

 private:
  std::vector<std::string> commodities_;
  Json stages_;
  Json positions_;
};

}  // namespace pathwise
