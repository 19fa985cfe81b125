// All that a backtest needs to go on from a refit, and its form in a file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "studies/backtest/backtest.hpp"
#include "studies/backtest/ledger.hpp"

namespace pathwise {

/// The hedges of one commodity.
struct HedgeAccount {
  HedgeBook book;
  int period = -1;         ///< The period_number() of the last rebalancing.
  Seconds trade_date = 0;  ///< The day whose prices it had.
};

struct BacktestRecord {
  FitSettings sizes;
  Ledger ledger;
  std::vector<HedgeAccount> accounts;  ///< By commodity.
  int refits = 0;
  int failed_refits = 0;
  std::string first_failure;
};

Json checkpoint_json(const BacktestRecord& record, const Restart& restart);
BacktestRecord record_in(const Json& checkpoint, const std::vector<std::string>& commodities);
Restart restart_in(const Json& checkpoint);

}  // namespace pathwise
