#include "base/time/dates.hpp"

#include <algorithm>
#include <charconv>
#include <clocale>
#include <cmath>
#include <ctime>
#include <span>
#include <string>
#include <utility>

#include "base/text/numbers.hpp"
#include "base/text/text.hpp"
#include "base/time/zones.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMaxDateLength = 60;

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

/// Returns -1 if there are too many digits, or none.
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

std::optional<Period> read_time(std::string_view text) {
  const int hours = to_int(take_while(text, is_digit), 2);
  const int minutes = take(text, ':') ? to_int(take_while(text, is_digit), 2) : -1;
  const int seconds = take(text, ':') ? to_int(take_while(text, is_digit), 2) : 0;
  const bool rounds_up = take(text, '.') && take_while(text, is_digit) >= "5";
  const Seconds time = hours * kHour + minutes * kMinute + seconds + (rounds_up ? 1 : 0);
  if (std::min({hours, minutes, seconds}) < 0 || std::max(minutes, seconds) > 59 || time > kDay) {
    return std::nullopt;
  }
  return with_time_suffix({.begin = time, .end = time, .unit = Period::Unit::time}, text);
}

std::optional<Period> valid_day_or_month(int year, int month, std::optional<int> day) {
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
    } else if (const std::string word = folded(token);
               !word.empty() && !is_in_word_list(word, kFillers)) {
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
  // A year of four digits shows where it stands. Only 01/02/2025 then still needs the order.
  if (left.front().size() == 4) {
    order = FieldOrder::year_month_day;
  } else if (left.back().size() == 4 && count < 3) {
    order = FieldOrder::day_month_year;
  }
  const int year = read_year(take_end(order == FieldOrder::year_month_day)).value_or(0);
  if (month == 0) {
    month = to_int(take_end(order != FieldOrder::day_month_year), 2);
  }
  return valid_day_or_month(year, month,
                            left.empty() ? std::nullopt : std::optional(to_int(left[0], 2)));
}

}  // namespace

std::optional<Period> read_date(std::string_view cell, FieldOrder order) {
  const std::size_t colon = cell.find(':');
  if (cell.size() > kMaxDateLength) {
    return std::nullopt;
  }
  if (colon == std::string_view::npos) {
    return read_day_or_month(cell, order);
  }
  const std::size_t hours = cell.substr(0, colon).find_last_not_of("0123456789") + 1;
  std::string_view date = cell.substr(0, hours);
  date.remove_suffix(date.ends_with('T') || date.ends_with('t') ? 1 : 0);
  std::optional<Period> time = read_time(cell.substr(hours));
  date = trimmed(date);
  std::optional<Period> day = date.empty() ? valid_day_or_month(Period::kPlaceholderYear, 1, 1)
                              : std::ranges::all_of(date, is_digit)
                                  ? read_numeric_date(date)
                                  : read_day_or_month(date, order);
  if (!time || !day || !day->is_day()) {
    return time && time->begin == 0 ? day : std::nullopt;
  }
  time->end = time->begin += day->begin;
  time->missing = date.empty() ? Period::Missing::day : Period::Missing::nothing;
  return time;
}

std::optional<Period> with_time_suffix(Period time, std::string_view text) {
  constexpr Seconds kNoon = 12 * kHour;
  constexpr auto kIsInWord = [](char c) { return is_letter(c) || c == '.'; };
  while (!(text = trimmed(text)).empty()) {
    if (text.front() == '+' || text.front() == '-' || is_digit(text.front())) {
      time.begin_offset = take_offset(text);
      if (!time.begin_offset) {
        return std::nullopt;
      }
    } else if (!is_letter(text.front())) {
      text.remove_prefix(1);
    } else if (const std::string word = folded(take_while(text, kIsInWord));
               word == "am" || word == "pm") {
      time.end = time.begin = time.begin % kNoon + (word == "pm" ? kNoon : 0);
    } else if (is_in_word_list(word, " z utc gmt ")) {
      time.begin_offset = time.begin_offset.value_or(0);
    } else if (const std::optional<Abbreviation> zone = find_abbreviation(word)) {
      time.is_winter_time = zone->season == Abbreviation::Season::winter;
      if (zone->season == Abbreviation::Season::summer && !time.begin_offset) {
        time.begin_offset = zone->offset;
      }
    }
  }
  time.end_offset = time.begin_offset;
  return time;
}

std::optional<Period> read_formatted(std::string_view cell, const std::string& format) {
  if (format == "unix") {
    constexpr double kFewestMilliseconds = 1e11;
    double count = read_number(cell).as_decimal().value_or(-1);
    while (count >= kFewestMilliseconds) {
      count /= 1000;
    }
    const Seconds time = std::llround(std::max(count, -1.0));
    return time >= 0 && exists(date_of(time))
               ? std::optional(Period{time, time, 0, 0, Period::Unit::time})
               : std::nullopt;
  }
  static const locale_t kPlainLocale = newlocale(LC_ALL_MASK, "C", nullptr);
  constexpr int kNone = -1'000'000;
  std::tm fields{
      .tm_hour = kNone, .tm_mday = 0, .tm_mon = kNone, .tm_year = kNone, .tm_gmtoff = kNone};
  const std::string text(cell);
  const char* rest = strptime_l(text.c_str(), format.c_str(), &fields, kPlainLocale);
  if (rest == nullptr || *rest != '\0') {
    return std::nullopt;
  }
  std::optional<Period> period =
      valid_day_or_month(1900 + fields.tm_year, fields.tm_mon + 1,
                         fields.tm_mday > 0 ? std::optional(fields.tm_mday) : std::nullopt);
  if (period && period->is_day() && fields.tm_hour != kNone) {
    period->end = period->begin += fields.tm_hour * kHour + fields.tm_min * kMinute + fields.tm_sec;
    period->unit = Period::Unit::time;
    if (fields.tm_gmtoff != kNone) {
      period->begin_offset = period->end_offset = fields.tm_gmtoff;
    }
  }
  return period;
}

std::optional<Period> read_numeric_date(std::string_view cell) {
  const NumberReadings readings = read_number(cell);
  const double number = readings.as_decimal().value_or(0);
  const int whole = number == std::trunc(number) && std::abs(number) < 1e8 ? number : 0;
  if (whole >= 10'000'000) {
    return valid_day_or_month(whole / 10'000, whole / 100 % 100, whole % 100);
  }
  if (whole >= 100'000) {
    return valid_day_or_month(whole / 100, whole % 100, std::nullopt);
  }
  if (exists({whole, 1})) {
    return Period::months(12 * whole, 12);
  }
  if (number < 20'000 || number >= 100'000) {
    return std::nullopt;
  }
  // Round to the minute, since a day number with few decimals is some seconds off.
  const Seconds time = (from_day_count(number) + kMinute / 2) / kMinute * kMinute;
  return Period{.begin = time,
                .end = time,
                .unit = time == midnight(time) ? Period::Unit::date : Period::Unit::time};
}

std::optional<int> read_month_name(std::string_view cell) {
  if (cell.size() < 3 || is_digit(cell.front())) {
    return std::nullopt;
  }
  const std::string start = " " + folded(cell.substr(0, kMaxDateLength));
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
