#include "toolkit/readers/time/dates.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <span>
#include <string>
#include <utility>

#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kLongestDate = 60;

// In English, German, French, Spanish, Portuguese, Italian and Dutch.
constexpr std::array<std::string_view, 12> kMonthNames{
    " january januar jänner janvier enero janeiro gennaio januari",
    " february februar février febrero fevereiro febbraio februari",
    " march märz mrz mars marzo março maart mrt",
    " april avril abril aprile",
    " may mai mayo maio maggio mei",
    " june juni juin junio junho giugno",
    " july jly juli juillet julio julho luglio",
    " august août agosto augustus",
    " september septembre septiembre setembro settembre",
    " october oktober octobre octubre outubro ottobre",
    " november novembre noviembre novembro",
    " december dezember décembre diciembre dezembro dicembre"};

// Words around the fields, as in "Sat, 1st of January".
constexpr std::string_view kFillers =
    " st nd rd th of de m mon tue wed thu fri sat sun monday tuesday wednesday thursday friday "
    "saturday sunday 年 月 日 ";

// In hours ahead of UTC. The American ones are those of its exchanges.
constexpr auto kZones = std::to_array<std::pair<std::string_view, int>>({{" z utc gmt wet ", 0},
                                                                         {" cet mez bst west ", 1},
                                                                         {" cest mesz eet ", 2},
                                                                         {" eest ", 3},
                                                                         {" edt ", -4},
                                                                         {" est cdt ", -5},
                                                                         {" cst mdt ", -6},
                                                                         {" mst pdt ", -7},
                                                                         {" pst ", -8}});

/// -1 if there are too many digits, or none.
int to_int(std::string_view digits, std::size_t most_digits) {
  int number = -1;
  if (digits.size() <= most_digits) {
    std::from_chars(digits.data(), digits.data() + digits.size(), number);
  }
  return number;
}

std::string_view take_while(std::string_view& text, bool (*holds)(char)) {
  const std::string_view run(text.begin(), std::ranges::find_if_not(text, holds));
  text.remove_prefix(run.size());
  return run;
}

bool take(std::string_view& text, char character) {
  const bool found = text.starts_with(character);
  text.remove_prefix(found ? 1 : 0);
  return found;
}

struct TimeOfDay {
  Seconds time = 0;
  std::optional<std::int32_t> offset;
};

/// From +01, +0100 or +01:00, without the sign.
std::optional<int> take_offset(std::string_view& text) {
  const std::string_view digits = take_while(text, is_digit);
  const int hours = to_int(digits.size() == 4 ? digits.substr(0, 2) : digits, 2);
  const int minutes = digits.size() == 4 ? to_int(digits.substr(2), 2)
                      : take(text, ':')  ? to_int(take_while(text, is_digit), 2)
                                         : 0;
  const bool fits = hours >= 0 && hours <= 14 && minutes >= 0 && minutes < 60;
  return fits ? std::optional(hours * kHour + minutes * kMinute) : std::nullopt;
}

// What follows the digits: AM or PM, a zone's name, an offset. A name that is not known, such as
// "local", says nothing.
std::optional<TimeOfDay> with_ending(Seconds time, std::string_view text) {
  TimeOfDay result{time};
  while (!(text = trimmed(text)).empty()) {
    if (text.front() == '+' || text.front() == '-') {
      const int sign = take(text, '-') ? -1 : 1;
      take(text, '+');
      const std::optional<int> offset = take_offset(text);
      if (!offset) {
        return std::nullopt;
      }
      result.offset = sign * *offset;
    } else if (is_digit(text.front())) {
      return std::nullopt;
    } else if (!is_letter(text.front())) {
      text.remove_prefix(1);
    } else if (const std::string word =
                   folded(take_while(text, [](char c) { return is_letter(c) || c == '.'; }));
               word == "am" || word == "pm") {
      result.time = time % (12 * kHour) + (word == "pm" ? 12 * kHour : 0);
    } else {
      for (const auto& [names, hours] : kZones) {
        if (!result.offset && is_among(word, names)) {
          result.offset = hours * kHour;
        }
      }
    }
  }
  return result;
}

std::optional<TimeOfDay> read_time(std::string_view text) {
  const int hours = to_int(take_while(text, is_digit), 2);
  const int minutes = take(text, ':') ? to_int(take_while(text, is_digit), 2) : -1;
  const int seconds = take(text, ':') ? to_int(take_while(text, is_digit), 2) : 0;
  if (take(text, '.')) {
    take_while(text, is_digit);
  }
  const Seconds time = hours * kHour + minutes * kMinute + seconds;
  if (std::min({hours, minutes, seconds}) < 0 || std::max(minutes, seconds) > 59 || time > kDay) {
    return std::nullopt;
  }
  return with_ending(time, text);
}

std::optional<Period> checked(int year, int month, std::optional<int> day) {
  const Date date{year, month, day.value_or(1)};
  if (!exists(date)) {
    return std::nullopt;
  }
  return day ? Period::day(begin_of(date)) : Period::months(12 * year + month - 1, 1);
}

std::optional<Period> read_day_or_month(std::string_view text, FieldOrder order) {
  std::array<std::string_view, 3> fields;
  std::size_t count = 0;
  int month = 0;
  for (std::string_view token; !(token = take_token(text)).empty();) {
    if (is_digit(token.front()) && count < fields.size()) {
      fields[count++] = token;
    } else if (const std::optional<int> named = read_month_name(token); named && month == 0) {
      month = *named;
    } else if (const std::string word = folded(token); !word.empty() && !is_among(word, kFillers)) {
      return std::nullopt;
    }
  }
  if (const std::size_t parts = count + (month > 0 ? 1 : 0); parts < 2 || parts > 3) {
    return std::nullopt;
  }
  // After the year and the month are taken out, what is left is the day.
  std::span<const std::string_view> left(fields.data(), count);
  const auto take_end = [&](bool first) {
    const std::string_view field = first ? left.front() : left.back();
    left = left.subspan(first ? 1 : 0, left.size() - 1);
    return field;
  };
  const int year = read_year(take_end(order == FieldOrder::year_month_day)).value_or(0);
  if (month == 0) {
    month = to_int(take_end(order != FieldOrder::day_month_year), 2);
  }
  return checked(year, month, left.empty() ? std::nullopt : std::optional(to_int(left[0], 2)));
}

}  // namespace

std::optional<Period> read_date(std::string_view cell, FieldOrder order) {
  const std::size_t colon = cell.find(':');
  if (cell.size() > kLongestDate) {
    return std::nullopt;
  }
  if (colon == std::string_view::npos) {
    return read_day_or_month(cell, order);
  }
  const std::size_t hours = cell.substr(0, colon).find_last_not_of("0123456789") + 1;
  std::string_view date = cell.substr(0, hours);
  date.remove_suffix(date.ends_with('T') || date.ends_with('t') ? 1 : 0);
  const std::optional<TimeOfDay> time = read_time(cell.substr(hours));
  std::optional<Period> day = date.empty()      ? checked(Period::kPlaceholderYear, 1, 1)
                              : is_number(date) ? read_numeric_date(date)
                                                : read_day_or_month(date, order);
  if (!time || !day || !day->is_day()) {
    return time && time->time == 0 ? day : std::nullopt;
  }
  const Seconds begin = day->begin + time->time;
  return Period{begin,
                begin,
                time->offset,
                time->offset,
                Period::Unit::time,
                date.empty() ? Period::Lack::day : Period::Lack::nothing};
}

std::optional<Period> read_numeric_date(std::string_view cell) {
  const Readings readings = read_number(cell);
  const double number = readings.as_decimal().value_or(0);
  const int whole = number == std::trunc(number) && std::abs(number) < 1e8 ? number : 0;
  if (whole >= 10'000'000) {
    return checked(whole / 10'000, whole / 100 % 100, whole % 100);
  }
  if (whole >= 100'000) {
    return checked(whole / 100, whole % 100, std::nullopt);
  }
  if (exists({whole, 1})) {
    return Period::months(12 * whole, 12);
  }
  if (number < 20'000 || number >= 100'000) {
    return std::nullopt;
  }
  // Few decimals leave a time some seconds off.
  const Seconds time = (from_day_count(number) + kMinute / 2) / kMinute * kMinute;
  return Period{.begin = time,
                .end = time,
                .unit = time == midnight(time) ? Period::Unit::date : Period::Unit::time};
}

std::optional<int> read_month_name(std::string_view cell) {
  if (cell.size() < 3 || is_digit(cell.front())) {
    return std::nullopt;
  }
  const std::string start = " " + folded(cell.substr(0, kLongestDate));
  const auto has_it = [&](std::string_view names) {
    return names.find(start) != std::string_view::npos;
  };
  if (start.size() < 4 || std::ranges::count_if(kMonthNames, has_it) != 1) {
    return std::nullopt;
  }
  return 1 + std::ranges::find_if(kMonthNames, has_it) - kMonthNames.begin();
}

std::optional<int> read_year(std::string_view digits) {
  int year = to_int(digits, 4);
  year += digits.size() != 2 || year < 0 ? 0 : year < 80 ? 2000 : 1900;
  return exists({year, 1}) ? std::optional(year) : std::nullopt;
}

std::string_view take_token(std::string_view& text) {
  constexpr auto kIsInWord = [](char c) { return is_letter(c) || (c & 0x80) != 0; };
  const auto is_mark = [&] { return text.starts_with("\xE2\x80"); };  // Dashes and apostrophes.
  while (!text.empty() && !is_digit(text.front()) &&
         (!kIsInWord(text.front()) || is_mark() || leading_space(text) > 0)) {
    text.remove_prefix(
        std::min(text.size(), is_mark() ? 3 : std::max<std::size_t>(leading_space(text), 1)));
  }
  if (text.empty() || is_digit(text.front())) {
    return take_while(text, is_digit);
  }
  const char* first = text.data();
  while (!text.empty() && kIsInWord(text.front()) && !is_mark() && leading_space(text) == 0) {
    text.remove_prefix(1);
  }
  return {first, text.data()};
}

}  // namespace pathwise
