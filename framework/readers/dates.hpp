// Months and dates as people write them, read without the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pathwise {

struct Date {
  int year = 0;
  int month = 0;  ///< 1 to 12.
  int day = 0;    ///< 0 if only the month is given.

  [[nodiscard]] int month_number() const { return year * 12 + month - 1; }
  [[nodiscard]] int day_number() const;
};

/// 01/02/03 can be read in each of these ways. The column as a whole has to decide.
enum class FieldOrder : std::uint8_t { year_month_day, day_month_year, month_day_year };

/// Takes 2011-01, 01/2011, Jan-11, January 2011, 15.01.2011, Jan 15, 2011 and the like. A time of
/// day is ignored.
std::optional<Date> read_date(std::string_view cell, FieldOrder order);

/// Takes a date that is one number: 201101, 20110115, or a spreadsheet's count of days.
std::optional<Date> read_numeric_date(std::string_view cell);

/// Takes a futures contract's code, such as F11 or NGF2011 for January 2011.
std::optional<Date> read_contract_code(std::string_view cell);

/// 1 to 12, from a name or its abbreviation.
std::optional<int> read_month_name(std::string_view cell);

/// Such as "2011-01".
std::string month_text(int month_number);

}  // namespace pathwise
