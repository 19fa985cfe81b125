// What the words in a table of quotes say: the headers, and the labels of rows that are no quotes.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace pathwise {

enum class Heading : std::uint8_t {
  unknown,
  // Of time.
  stage,
  delivery,
  begin,
  end,
  contract,  ///< Likely the delivery, but it may hold a name or an amount.
  date,      ///< Of delivery or of trading.
  expiry,
  trade,
  year,
  quarter,
  month,
  day,
  hour,
  hour_ending,
  // Of numbers.
  settlement,
  price,
  amount,  ///< No price to value with: a volume, a change, the day's high.
  discount,
  interest,
  // Of text.
  product,
  zone,
  remark,
};

Heading heading_of(std::string_view header);

constexpr bool is_of_time(Heading heading) {
  return heading >= Heading::stage && heading <= Heading::hour_ending;
}

/// The time zone that a header or a title names, such as "UTC", "UTC+1" or "EST"; or nothing.
std::string_view zone_in(std::string_view text);

/// "Total", "Average" and the like.
bool is_total_label(std::string_view cell);

/// "Cash", "Spot", "NGY00 (Cash)", "Day ahead" and the like.
bool is_cash_label(std::string_view cell);

inline bool is_total_or_cash_label(std::string_view cell) {
  return is_total_label(cell) || is_cash_label(cell);
}

/// A number that counts stages or periods, as in 3, M+3, 3M or "Week 3".
struct Count {
  static constexpr double kUnknownUnit = -1;

  int number = 0;
  double per_year = 0;       ///< How many of them make a year; 0 for stages of any length.
  bool is_relative = false;  ///< It has a plus sign, so 0 is the present one.
};

/// A plain number has the unit that the header names.
std::optional<Count> read_count(std::string_view cell, std::string_view header);

}  // namespace pathwise
