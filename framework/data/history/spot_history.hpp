// A commodity's past spot prices. Like futures prices, they are loaded once for all start dates,
// and only cut_spot_history() reads what was loaded.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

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

  [[nodiscard]] bool has_price(int step) const { return !std::isnan(prices[step]); }
  [[nodiscard]] int price_count() const {
    return static_cast<int>(
        std::ranges::count_if(prices, [](double price) { return !std::isnan(price); }));
  }
  /// Such as "2024-01-01 to 2024-12-31".
  [[nodiscard]] std::string dates() const { return steps.dates(0, steps.count() - 1); }
};

struct SpotHistoryRequest {
  const Horizon& horizon;  ///< It must have dates.
  Seconds first_day = 0;   ///< The midnight on which the window begins.
  bool allows_any_sign = true;
};

/// The setting has one of the table_forms() of a spot history, and is named after the commodity.
/// Throws InputError.
Quotes load_spot_history(const Value& setting, const Horizon& horizon);

/// The steps are the file's own, or the stages if those are longer, and at most a day. Throws
/// InputError.
SpotHistory cut_spot_history(const Quotes& quotes, const SpotHistoryRequest& request);

}  // namespace pathwise
