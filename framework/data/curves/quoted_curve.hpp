// One commodity's curve from its quotes.
#pragma once

#include <optional>
#include <vector>

#include "data/curves/peak.hpp"
#include "data/tables/quotes.hpp"
#include "pathwise/forward_contracts.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

struct Curve {
  std::vector<double> prices;    ///< By stage.
  std::vector<double> discount;  ///< Likewise, if they stand beside the prices.
  /// Where the quotes put stage 0, if they and not the calendar decide that.
  std::optional<Seconds> origin;
  std::optional<int> first_month;
  Remarks remarks;
  std::vector<ForwardContract> contracts;  ///< The quotes that move any of the prices.
  bool has_peak_quotes = false;
};

struct CurveRequest {
  const Horizon& horizon;
  bool smooth = false;
  bool any_sign = false;  ///< Else prices must be positive.
  PeakHours peak_hours;
};

/// How the refusal of a price that is not positive ends.
inline constexpr const char* kNeedsPositive =
    R"(but a lognormal model needs a positive price; for prices of either sign, use )"
    R"("multi_factor" with dynamics = "normal")";

/// Of several trade dates, that of the last one on or before the start. Throws InputError.
Curve curve_of(Quotes quotes, const CurveRequest& request);

/// From some of the quotes, which are of one trade date or have none. Throws InputError.
Curve curve_of_day(std::vector<Quote> day, const Quotes& quotes, const CurveRequest& request);

/// Nothing, unless the last prices of a file are stale or from after the start.
Remarks warning_on_age(const std::string& file, Seconds traded, const Horizon& horizon);

/// Which file and which columns were read, for a note.
std::string origin_of(const Quotes& quotes);

}  // namespace pathwise
