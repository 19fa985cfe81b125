// A history's prices by trade date, and the removal of those that nobody quoted on that date.
#pragma once

#include <map>
#include <optional>
#include <utility>

#include "base/time/civil.hpp"

namespace pathwise {

struct QuotedPrice {
  int entry = 0;  ///< Among the quotes of the window.
  double value = 0;
};

/// The first month of a delivery, and how many it has.
using Delivery = std::pair<int, int>;
using QuotedDay = std::map<Delivery, QuotedPrice>;
using QuotedDays = std::map<Seconds, QuotedDay>;

/// Earlier than any exchange's contracts expire, counted back from their delivery.
inline constexpr Seconds kLongestLead = 35 * kDay;

/// Stands for a price of zero, since 0 itself means that there is none.
inline constexpr double kZeroPrice = 1e-200;

/// Nine in ten prices are smaller. A spread may hover about zero, so the median would say little.
double typical_size(const QuotedDays& days);

/// Vendors write zero for no price. Adds those of `zeros` that are prices after all, since their
/// contract is near zero before and after.
void add_true_zeros(const QuotedDays& zeros, QuotedDays& days);

// Each gives the number of dates or prices that it removes.

/// Those with under half the prices of the dates before.
int drop_holidays(QuotedDays& days);

/// Those on which every price is that of the date before, unless most dates are such.
int drop_repeated_days(QuotedDays& days);

/// A contract's last price carried on after its expiry, or its first carried back.
int drop_fillings(QuotedDays& days);

/// A contract that the last date lacks, although it is nearer than all that are there and earlier
/// ones were traded for longer.
std::optional<Delivery> missing_front(const QuotedDays& days);

}  // namespace pathwise
