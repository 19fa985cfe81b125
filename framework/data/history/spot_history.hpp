// A commodity's past spot prices. Like futures prices, they are loaded once for all start dates,
// and only cut_spot_history() reads what was loaded.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "data/files/table_file.hpp"
#include "data/history/past_steps.hpp"
#include "data/tables/quotes.hpp"

namespace pathwise {

inline constexpr double kNoPrice = std::numeric_limits<double>::quiet_NaN();

/// A price per step, from the window's first price to the last one on or before the start.
struct SpotHistory {
  std::string commodity;
  PastSteps steps;
  std::vector<double> prices;  ///< kNoPrice where there is none, as on a gas market's weekends.
  bool averages_days = false;  ///< Whether each price is the mean of a day's hours.
  Remarks remarks;
};

struct SpotHistoryRequest {
  const Horizon& horizon;  ///< It must have dates.
  Seconds first_day = 0;   ///< The midnight on which the window begins.
  bool allows_any_sign = true;
};

/// The setting has one of the table_forms() of a spot history, and is named after the commodity.
/// Throws InputError.
Quotes load_spot_history(const Value& setting, const Horizon& horizon,
                         const FileReader& read_file = read_data_file);

/// The steps are the file's own, or the stages if those are longer, and at most a day. Throws
/// InputError.
SpotHistory cut_spot_history(const Quotes& quotes, const SpotHistoryRequest& request);

}  // namespace pathwise
