// How a backtest has a market calibrated again at a later stage.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// Capability of a Setup whose horizon is the rest of an experiment's. The settings speak of the
/// first start, so whatever they say of that day's prices is replaced from here.
struct LaterStart {
  static constexpr std::string_view kName = "later_start";

  Seconds last_trade_date = 0;  ///< Later settlements are not known yet.
  /// By commodity, then stage: what the model in use expects. Stage 0 has the real spot price.
  std::vector<std::vector<double>> curves;
  std::vector<double> discount;

  bool operator==(const LaterStart&) const = default;
};

/// The price model's table as it would be written on that day, but without discount factors. A
/// curve comes from the futures if there are any, and else from `later` if the user gave one.
Value options_on_later_day(Value options, const std::vector<std::string>& commodities,
                           const LaterStart& later);

}  // namespace pathwise
