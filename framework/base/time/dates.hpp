// Months, dates and times as people write them, read without the locale.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/time/period.hpp"

namespace pathwise {

/// 01/02/03 can be read in each of these ways. The column as a whole has to decide.
enum class FieldOrder : std::uint8_t { year_month_day, day_month_year, month_day_year };
inline constexpr std::array kFieldOrders{FieldOrder::year_month_day, FieldOrder::day_month_year,
                                         FieldOrder::month_day_year};

/// The order as the key `date_order` spells it.
constexpr std::string_view order_text(FieldOrder order) {
  return std::array{"ymd", "dmy", "mdy"}[static_cast<int>(order)];
}

/// Takes 2011-01, 01/2011, Jan-11, January 2011, 15.01.2011, Jan 15, 2011 and the like, with or
/// without a time of day and an offset; also a time of day alone.
std::optional<Period> read_date(std::string_view cell, FieldOrder order);

/// Applies the text after a time's digits: AM or PM, a zone's name, or an offset. UTC and the names
/// of summer times set an offset. Other names do not, since "CET" is also written in summer.
std::optional<Period> with_time_suffix(Period time, std::string_view text);

/// Reads a cell by a strptime format, which must have a year and a month. With the format "unix",
/// the cell counts seconds, milliseconds or smaller units since 1970.
std::optional<Period> read_formatted(std::string_view cell, const std::string& format);

/// Takes a date that is one number: 2011, 201101, 20110115, or a spreadsheet's count of days.
std::optional<Period> read_numeric_date(std::string_view cell);

/// Returns 1 to 12 for a month's name or its abbreviation.
std::optional<int> read_month_name(std::string_view cell);

/// Accepts two or four digits. Two digits give a year from 1980 to 2079.
std::optional<int> read_year(std::string_view digits);

/// Takes the next run of digits, or of letters, off the text. Empty at its end.
std::string_view take_token(std::string_view& text);

}  // namespace pathwise
