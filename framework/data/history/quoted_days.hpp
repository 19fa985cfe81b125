// A history's prices by trade date, and the removal of filler prices that were never quoted.
#pragma once

#include <map>
#include <optional>
#include <utility>

#include "base/time/civil.hpp"

namespace pathwise {

struct QuotedPrice {
  int entry = 0;  ///< The index of the quote in the history's window.
  double value = 0;
};

/// The first month of a delivery, and how many it has.
using Delivery = std::pair<int, int>;
using QuotedDay = std::map<Delivery, QuotedPrice>;
using QuotedDays = std::map<Seconds, QuotedDay>;

/// No exchange's contract expires longer than this before its delivery begins.
inline constexpr Seconds kMaxExpiryLead = 35 * kDay;

/// Stands for a price of zero, since 0 itself means that there is none.
inline constexpr double kZeroPrice = 1e-200;

/// The 90th percentile of the absolute prices. The median would say little about a spread that
/// hovers around zero.
double typical_size(const QuotedDays& days);

/// Vendors write zero for a missing price. This adds to `days` those of `zeros` that are real
/// prices, judging by whether their contract is near zero before and after.
void add_true_zeros(const QuotedDays& zeros, QuotedDays& days);

// Each drop_ function returns the number of dates or prices that it removes.

/// Removes dates that have fewer than half as many prices as the dates before.
int drop_holidays(QuotedDays& days);

/// Removes dates on which every price repeats the date before, unless most dates do so.
int drop_repeated_days(QuotedDays& days);

/// Removes copies of a contract's last price after its expiry, or of its first before its listing.
int drop_padded_prices(QuotedDays& days);

/// Finds a front contract that is missing on the last date, although the expiries of earlier
/// contracts suggest that it should still be traded.
std::optional<Delivery> missing_front(const QuotedDays& days);

}  // namespace pathwise
