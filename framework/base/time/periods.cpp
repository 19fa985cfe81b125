#include "base/time/periods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <vector>

#include "base/text/mistakes.hpp"
#include "base/text/numbers.hpp"
#include "base/text/text.hpp"

namespace pathwise {
namespace {

using Missing = Period::Missing;
using Tokens = std::vector<std::string_view>;

constexpr std::size_t kMaxLabelLength = 100;
constexpr int kMaxDashes = 7;  // A range of two times with offsets.
constexpr std::string_view kMonthCodes = "FGHJKMNQUVXZ";
constexpr std::string_view kWeeks = " w wk week kw cw ";

// American desks name a winter XH and a summer JV, and do not agree on which year such a name has.
constexpr std::string_view kStripCodes = " xh jv ";

/// A strip is a named run of months, such as a quarter or a winter. If `parts` is above 1, the year
/// has that many, and they are numbered, as Q1 to Q4 are.
struct Strip {
  std::string_view names;
  int first_month = 1;
  int months = 12;
  int parts = 1;
};

constexpr auto kStrips = std::to_array<Strip>({{" q qtr quarter quartal ", 1, 3, 4},
                                               {" h hy half ", 1, 6, 2},
                                               {" sum summer sommer ", 4, 6},
                                               {" win winter wint ", 10, 6},
                                               {" cal cy calendar y yr year jahr calyear "},
                                               {" gy gasyear ", 10}});

const Strip* strip_named(std::string_view word) {
  const auto strip = std::ranges::find_if(
      kStrips, [&](const Strip& each) { return is_in_word_list(word, each.names); });
  return strip == kStrips.end() ? nullptr : strip;
}

bool is_time_word(std::string_view token) {
  const std::string word = folded(token);
  return strip_named(word) != nullptr || is_in_word_list(word, kWeeks) || read_month_name(token);
}

Tokens tokens_of(std::string_view text) {
  Tokens tokens;
  for (std::string_view token; !(token = take_token(text)).empty();) {
    tokens.push_back(token);
  }
  return tokens;
}

int small_number(std::string_view digits) {
  return digits.size() <= 2 ? read_whole_number(digits).value_or(0) : 0;
}

Period incomplete_period(Missing missing, int first_month, int months) {
  Period period = Period::months(12 * Period::kPlaceholderYear + first_month - 1, months);
  period.missing = missing;
  return period;
}

// Week 1 holds the fourth of January, and a week belongs to the year of its Thursday (ISO 8601).
std::optional<Period> week_of(int year, int week) {
  const Seconds fourth = begin_of({year, 1, 4});
  const Seconds begin = fourth - weekday_of(fourth) * kDay + (week - 1) * kWeek;
  return date_of(begin + 3 * kDay).year == year ? std::optional(Period::span(begin, begin + kWeek))
                                                : std::nullopt;
}

// Reads a numbered part of a year, such as Q1 25, or a week if `strip` is null. The year comes
// last, unless only the first number can be one. "Q125" runs the two together.
std::optional<Period> numbered_part(const Strip* strip, Tokens numbers, bool word_is_first) {
  if (strip != nullptr && numbers.size() == 1 && numbers[0].size() % 2 == 1 && word_is_first) {
    const int part = small_number(numbers[0].substr(0, 1));
    if (numbers[0].size() == 1 && part >= 1 && part <= strip->parts) {
      return incomplete_period(Missing::year, 1 + (part - 1) * strip->months, strip->months);
    }
    numbers = {numbers[0].substr(0, 1), numbers[0].substr(1)};
  }
  if (numbers.size() != 2) {
    return std::nullopt;
  }
  const bool year_is_first =
      numbers[0].size() == 4 || !read_year(numbers[1]) ||
      (!word_is_first && read_year(numbers[0]) && (strip == nullptr || numbers[1][0] == '0'));
  const std::optional<int> year = read_year(numbers[year_is_first ? 0 : 1]);
  const int part = small_number(numbers[year_is_first ? 1 : 0]);
  if (!year || part < 1 || (strip != nullptr && part > strip->parts)) {
    return std::nullopt;
  }
  return strip == nullptr ? week_of(*year, part)
                          : Period::months(12 * *year + (part - 1) * strip->months, strip->months);
}

std::optional<Period> read_strip(std::string_view text) {
  std::string word;
  Tokens numbers;
  const Tokens tokens = tokens_of(text);
  for (const std::string_view token : tokens) {
    if (is_digit(token.front())) {
      numbers.push_back(token);
    } else if (!is_in_word_list(folded(token), " st nd rd th ")) {
      word += folded(token);
    }
  }
  if (const std::optional<int> month = read_month_name(word); month && tokens.size() == 1) {
    return incomplete_period(Missing::year, *month, 1);
  }
  const Strip* strip = strip_named(word);
  if (numbers.empty() || (strip == nullptr && !is_in_word_list(word, kWeeks))) {
    return std::nullopt;
  }
  if (strip == nullptr || strip->parts > 1) {
    return numbered_part(strip, numbers, !is_digit(tokens[0].front()));
  }
  // "Year 10" is a tenth year, and not 2010. A winter may name both of its years.
  const std::optional<int> year = read_year(numbers[0]);
  const bool is_ordinal = year && *year < 2020 && numbers[0].size() == 2 && word.front() == 'y';
  const bool ends_next_year = strip->first_month + strip->months > 13;
  if (!year || is_ordinal ||
      (numbers.size() > 1 &&
       (numbers.size() > 2 || !ends_next_year || read_year(numbers[1]) != *year + 1))) {
    return std::nullopt;
  }
  return Period::months(12 * *year + strip->first_month - 1, strip->months);
}

std::optional<Period> read_single(std::string_view text, const DateDialect& dialect) {
  const std::optional<Period> date = read_date(text, dialect.order);
  // Few dates are numbers too, and the test for a number is slow.
  if (date && (date->unit != Period::Unit::span || !is_number(text))) {
    return date;
  }
  if (!is_number(text)) {
    return read_strip(text);
  }
  const double days = dialect.counts_from_1904 ? read_number(text).as_decimal().value_or(0) : 0;
  const std::optional<Period> numeric = read_numeric_date(
      days > 10'000 && days < 100'000 ? fmt::format("{}", days + kDaysTo1904) : text);
  // 01.2011 and 2011.01 are months here.
  return !dialect.takes_numbers ? std::nullopt : numeric || text.size() <= 5 ? numeric : date;
}

std::optional<Period> read_range(std::string_view text, const DateDialect& dialect) {
  for (const std::string_view mark : {" - ", " to ", " bis ", "–", "..", "-"}) {
    for (std::size_t at = 0; (at = text.find(mark, at + 1)) != std::string_view::npos;) {
      const auto first = read_single(trimmed(text.substr(0, at)), {dialect.order});
      const auto last = first ? read_single(trimmed(text.substr(at + mark.size())), {dialect.order})
                              : std::nullopt;
      // Times that end before they begin are left to the reader, since clocks go back.
      if (const std::optional<Period> range = last ? range_of(*first, *last) : std::nullopt;
          range && (range->end > range->begin || first->unit == Period::Unit::time)) {
        return range;
      }
    }
  }
  return std::nullopt;
}

// "06:00-07:00" is an hour, and not a time at an offset.
bool is_short_range(std::string_view text, const Period& period) {
  const Seconds length = -period.begin_offset.value_or(0) - (period.begin - midnight(period.begin));
  return length > 0 && length <= kHour && std::ranges::count(text, ':') == 2 &&
         text.find('T') == std::string_view::npos && text.rfind('-') + 3 == text.rfind(':');
}

std::optional<Period> read_period(std::string_view text, const DateDialect& dialect) {
  const std::optional<Period> single = read_single(text, dialect);
  return single && !is_short_range(text, *single) ? single : read_range(text, dialect);
}

// Reads a futures code such as NGF25: a month's letter and a year, at the end of the only word that
// has digits.
std::optional<PeriodLabel> read_code(std::string_view text, const DateDialect& dialect) {
  const auto is_in_word = [](char c) { return is_letter(c) || is_digit(c); };
  const std::size_t end = text.substr(0, text.find('^')).find_last_of("0123456789") + 1;
  const std::size_t digits = text.substr(0, end).find_last_not_of("0123456789") + 1;
  std::size_t word = digits;
  while (word > 0 && is_in_word(text[word - 1])) {
    --word;
  }
  const std::string_view letters = text.substr(word, digits - word);
  const std::string_view year = text.substr(digits, end - digits);
  const std::string_view ending = folded(text.substr(end)).empty() ? "" : text.substr(end);
  const bool is_alone = std::ranges::none_of(text.substr(0, word), is_digit) &&
                        (ending.empty() || ending.starts_with('.') || ending.starts_with('^') ||
                         is_in_word_list(folded(ending), " comdty index curncy equity "));
  if (letters.empty() || letters.size() > 6 || !is_alone ||
      (letters.size() > 2 && is_time_word(letters)) ||
      is_in_word_list(folded(letters), " month mth ") ||
      is_in_word_list(folded(letters), kStripCodes)) {
    return std::nullopt;
  }
  const std::size_t month = kMonthCodes.find(static_cast<char>(letters.back() & ~' '));
  const std::string_view root = trimmed(text.substr(0, digits - 1));
  const bool may_be_ordinal = month == kMonthCodes.find('M') ||
                              (year.size() == 1 && strip_named(folded(letters)) != nullptr);
  if (month == std::string_view::npos || !is_letter(letters.back()) ||
      (letters.size() > 1 && (letters.front() >= 'a') != (letters.back() >= 'a') &&
       is_letter(letters.front())) ||
      (root.empty() && may_be_ordinal && !dialect.has_bare_codes)) {
    return std::nullopt;
  }
  if (year.size() == 1) {
    return PeriodLabel{incomplete_period(Missing::decade, 12 * small_number(year) + month + 1, 1),
                       root, true};
  }
  const std::optional<int> whole = read_year(year);
  return whole ? std::optional(PeriodLabel{Period::months(12 * *whole + month, 1), root, true})
               : std::nullopt;
}

// Bloomberg gives an expired contract its year again, as in "SMN8 08 Comdty".
std::optional<PeriodLabel> read_code_and_year(std::string_view text, const DateDialect& dialect) {
  const std::size_t space = text.rfind(' ', text.find_last_of("0123456789"));
  if (space == std::string_view::npos) {
    return std::nullopt;
  }
  const std::optional<PeriodLabel> code = read_code(text.substr(0, space), dialect);
  std::string_view rest = text.substr(space);
  const std::optional<int> year = read_year(take_token(rest));
  if (!code || !year || code->period.missing != Missing::decade || folded(rest) != "comdty" ||
      *year % 10 != date_of(code->period.begin).year % 10) {
    return std::nullopt;
  }
  return PeriodLabel{code->period.years_later(*year - date_of(code->period.begin).year),
                     code->product, true};
}

// Words at either end that say nothing of time are a product's name.
std::optional<PeriodLabel> read_with_product(std::string_view text, const DateDialect& dialect) {
  const Tokens tokens = tokens_of(text);
  const auto is_about_time = [](std::string_view token) {
    return is_digit(token.front()) || is_time_word(token);
  };
  const auto first = std::ranges::find_if(tokens, is_about_time);
  if (std::ranges::none_of(tokens, is_time_word)) {
    return std::nullopt;
  }
  const std::string_view last = *std::find_if(tokens.rbegin(), tokens.rend(), is_about_time);
  const std::string_view middle(first->data(), last.data() + last.size());
  const std::string_view before = trimmed({text.data(), middle.data()});
  const std::string_view after = trimmed(text.substr(last.data() + last.size() - text.data()));
  const std::optional<Period> period = read_period(middle, dialect);
  if (!period || period->missing != Missing::nothing) {
    return std::nullopt;
  }
  return PeriodLabel{*period, before.empty() ? after : before};
}

}  // namespace

std::optional<Period> range_of(Period first, Period last) {
  if (first.missing == Missing::year && last.missing == Missing::nothing) {  // Nov-Mar 26
    first = first.years_later(date_of(last.begin).year - Period::kPlaceholderYear);
    first = first.begin > last.begin ? first.years_later(-1) : first;
  } else if (last.missing == Missing::day && first.unit == Period::Unit::time) {  // 06:00 - 07:00
    const Seconds length = time_of_day(last.begin) - time_of_day(first.begin);
    const bool goes_back = length <= 0 && length > -kHour && time_of_day(first.begin) >= kHour &&
                           time_of_day(first.begin) < 4 * kHour;
    last.end = last.begin = first.begin + length + (length <= 0 && !goes_back ? kDay : 0);
    last.missing = first.missing;
  }
  if (first.unit != last.unit || first.missing != last.missing ||
      (first.missing != Missing::nothing && first.missing != Missing::day)) {
    return std::nullopt;
  }
  if (!first.begin_offset && !first.is_winter_time) {  // A trailing zone applies to both.
    first.begin_offset = last.end_offset;
  }
  first.end = last.after();
  first.end_offset = last.end_offset;
  first.is_range_of_days = first.is_day();
  first.unit = Period::Unit::span;
  return first;
}

std::optional<PeriodLabel> read_period_label(std::string_view cell, const DateDialect& dialect) {
  if (cell.empty() || cell.size() > kMaxLabelLength || std::ranges::count(cell, '-') > kMaxDashes) {
    return std::nullopt;
  }
  if (dialect.has_bare_codes && cell.size() == 2) {
    return read_code(cell, dialect);
  }
  if (const std::optional<Period> period = read_period(cell, dialect)) {
    return PeriodLabel{*period};
  }
  if (const std::size_t open = cell.find('('); open != std::string_view::npos && open > 0) {
    // NGF25 (Jan '25): the two must agree.
    std::optional<PeriodLabel> outer = read_period_label(trimmed(cell.substr(0, open)), dialect);
    const std::optional<Period> inner = read_period(cell.substr(open), dialect);
    if (!outer || !inner) {
      return outer ? outer : read_with_product(cell, dialect);
    }
    const int years = date_of(inner->begin).year - date_of(outer->period.begin).year;
    const bool may_differ = outer->period.missing == Missing::decade && years % 10 == 0;
    if (outer->period.years_later(may_differ ? years : 0) != *inner) {
      return std::nullopt;
    }
    outer->period = *inner;
    return outer;
  }
  std::optional<PeriodLabel> label = read_with_product(cell, dialect);
  label = label ? label : read_code(cell, dialect);
  return label ? label : read_code_and_year(cell, dialect);
}

std::optional<PeriodLabel> contract_in_file_name(std::string_view name) {
  name.remove_prefix(name.rfind('/') + 1);
  name = name.substr(0, name.rfind('.'));
  const auto read = [&](std::size_t from, std::size_t to,
                        bool needs_code) -> std::optional<PeriodLabel> {
    std::optional<PeriodLabel> label =
        read_period_label(name.substr(from, to - from), {{}, true, true});
    if (!label || label->period.whole_months() == 0 || label->period.missing == Missing::year ||
        (needs_code ? !label->is_code : std::ranges::any_of(label->product, is_digit))) {
      return std::nullopt;
    }
    if (from > 0) {
      const bool is_in_front = label->product.data() == name.data() + from;
      label->product = name.substr(0, from + (is_in_front ? label->product.size() : 0));
    }
    return label;
  };
  std::optional<PeriodLabel> label = read(0, name.size(), false);
  for (const bool is_word : {true, false}) {
    for (std::size_t from = 0, end = 0; !label && from < name.size(); from = end + 1) {
      end = std::min(name.find_first_of("_- ", from), name.size());
      label = read(from, is_word ? end : name.size(), is_word);
    }
  }
  return label;
}

bool is_period(std::string_view cell, bool takes_numbers) {
  if (std::ranges::none_of(cell, is_digit)) {
    return read_month_name(cell).has_value();
  }
  return (takes_numbers || !is_number(cell)) &&
         std::ranges::any_of(kFieldOrders, [&](FieldOrder order) {
           return read_period_label(cell, {order, takes_numbers, true}).has_value();
         });
}

bool is_bare_code(std::string_view cell) {
  const std::optional<PeriodLabel> label =
      cell.size() <= 5 ? read_period_label(cell, {}) : std::nullopt;
  return label && label->is_code && label->product.empty() && (cell.front() | ' ') != 'h' &&
         (cell.front() | ' ') != 'q';
}

Period read_setting_period(std::string_view text, const Value& setting, std::string_view expected) {
  std::optional<Period> found;
  for (const FieldOrder order : kFieldOrders) {
    const std::optional<PeriodLabel> label = read_period_label(trimmed(text), {order, true, true});
    if (!label || label->period.missing != Missing::nothing ||
        (!label->product.empty() && !label->is_code)) {
      continue;
    }
    if (found && *found != label->period) {
      throw setting.error(
          fmt::format("has {}, whose day, month and year can be read in more than one order; write "
                      "dates as 2025-01-31",
                      in_quotes(text)));
    }
    found = label->period;
  }
  if (!found || (found->unit == Period::Unit::span && found->end <= found->begin)) {
    throw setting.error(fmt::format("has {}, which is not {}", in_quotes(text), expected));
  }
  return *found;
}

}  // namespace pathwise
