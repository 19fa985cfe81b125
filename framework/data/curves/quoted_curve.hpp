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
  std::vector<double> discount;  ///< By stage; empty unless the table has discount factors.
  /// The time of stage 0, if the quotes and not the calendar decide it.
  std::optional<Seconds> origin;
  std::optional<int> first_month;
  Remarks remarks;
  std::vector<ForwardContract> contracts;  ///< The quotes that move any of the prices.
  bool has_peak_quotes = false;
};

struct CurveRequest {
  const Horizon& horizon;
  bool smooth = false;
  bool allows_any_sign = false;  ///< Whether prices may be zero or negative.
  PeakHours peak_hours;
};

/// The end of the error message for a price that is not positive.
inline constexpr const char* kNeedsPositiveAdvice =
    R"(but a lognormal model needs a positive price; for prices of either sign, use )"
    R"("multi_factor" with dynamics = "normal")";

/// Builds the curve. If the quotes have several trade dates, it uses the last one on or before the
/// start. Throws InputError.
Curve curve_from_quotes(Quotes quotes, const CurveRequest& request);

/// Builds the curve from `day`: quotes that share a trade date, or have none. Throws InputError.
Curve curve_from_one_day(std::vector<Quote> day, const Quotes& quotes, const CurveRequest& request);

/// Warns if a file's last prices are stale or from after the start. Otherwise the result is empty.
Remarks warn_if_stale(const std::string& file, Seconds traded, const Horizon& horizon);

/// Which file and which columns were read, for a note.
std::string describe_origin(const Quotes& quotes);

}  // namespace pathwise
