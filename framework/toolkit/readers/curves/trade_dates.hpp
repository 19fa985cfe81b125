// Picks one day's curve from a table that has several.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/time_columns.hpp"

namespace pathwise {

struct TradingDay {
  std::vector<int> rows;
  std::optional<Seconds> date;  ///< Empty if the table has none.
  Remarks remarks;
};

/// Nothing, unless the last prices of a file are stale or from after the start.
Remarks warning_on_age(const std::string& file, Seconds traded, const Horizon& horizon);

/// The rows of the last trade date on or before the start; one result for each way to read those
/// dates. If no delivery is quoted twice, or `trade` is null, it keeps all rows. Throws InputError.
std::vector<TradingDay> trading_days(const Series& series, const TimeColumn& delivery,
                                     const TimeColumn* trade, const Horizon& horizon);

}  // namespace pathwise
