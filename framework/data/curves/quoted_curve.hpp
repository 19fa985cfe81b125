// One commodity's curve from its quotes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "data/curves/peak.hpp"
#include "data/tables/quotes.hpp"
#include "pathwise/forward_contracts.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// A stage's place among the quotes. The stages of a group count toward the same quotes, so a
/// change that keeps each group's average keeps every quote.
struct QuotedStage {
  static constexpr int kUnquoted = -1;

  int group = kUnquoted;
  double weight = 1;  ///< In the group's average.

  [[nodiscard]] bool is_quoted() const { return group != kUnquoted; }
};

struct Curve {
  std::vector<double> prices;    ///< By stage.
  std::vector<double> discount;  ///< By stage; empty unless the table has discount factors.
  /// The time of stage 0, if the quotes and not the calendar decide it.
  std::optional<Seconds> origin;
  std::optional<int> first_month;
  Remarks remarks;
  std::vector<ForwardContract> contracts;  ///< The quotes that move any of the prices.
  bool has_peak_quotes = false;
  /// By stage. They go on beyond the horizon, to the end of the last quoted period.
  std::vector<QuotedStage> stages;
};

/// The shares of a contract, from a number for every stage.
std::vector<ForwardContract::Share> shares_that_count(std::span<const double> by_stage);

struct CurveRequest {
  const Horizon& horizon;
  bool smooth = false;
  bool allows_any_sign = false;  ///< Whether prices may be zero or negative.
  PeakHours peak_hours;
  bool has_cash_price = false;  ///< If so, the stages before the first delivery start from it.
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
