// Arithmetic on dates and times, and their text.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

inline constexpr Seconds kMinute = 60;
inline constexpr Seconds kHour = 60 * kMinute;
inline constexpr Seconds kDay = 24 * kHour;
inline constexpr Seconds kWeek = 7 * kDay;
/// The shortest day and month are those in which the clocks go forward.
inline constexpr Seconds kShortestDay = kDay - kHour;
inline constexpr Seconds kShortestMonth = 28 * kDay - kHour;

/// Whether there is such a day, from 1900 to 2499.
bool exists(const Date& date);
Seconds begin_of(const Date& date);
Date date_of(Seconds civil);
Seconds midnight(Seconds civil);

inline Seconds time_of_day(Seconds civil) { return civil - midnight(civil); }

/// Monday is 0 and Sunday is 6.
inline int weekday_of(Seconds civil) { return (midnight(civil) / kDay % 7 + 10) % 7; }

std::vector<Seconds> sorted_unique(std::vector<Seconds> times);

/// Months are numbered 12 * year + month - 1.
int month_of(Seconds civil);
Seconds begin_of_month(int month);

/// The same day and time, or the last day of a month that lacks that day.
Seconds add_months(Seconds civil, int months);

/// The first day of a window of that many years, which ends with `day`.
Seconds years_before(Seconds day, double years);

/// Some workbooks count their days from 1904, and not from 1900.
inline constexpr int kDaysTo1904 = 1462;

/// Converts a spreadsheet's serial day number to a civil time, to the nearest second.
Seconds from_day_count(double days);

std::string month_text(int month);     ///< 2025-01
std::string date_text(Seconds civil);  ///< 2025-01-31
std::string clock_text(Seconds time);  ///< 06:00

/// Formats months as "2025-01 to 2025-03", or as "2025-01" if there is one.
std::string months_text(int first, int count);
/// Formats a period as months if it can, else as days with the last one included, else as times.
std::string period_text(Seconds begin, Seconds end);

/// 2025-01-31T06:00:00, and then Z or +01:00 if there is an offset.
std::string time_text(Seconds civil, std::optional<Seconds> offset = std::nullopt);

}  // namespace pathwise
