#include "readers/dates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <vector>

#include "readers/numbers.hpp"
#include "readers/text.hpp"

namespace pathwise {
namespace {

namespace chrono = std::chrono;

constexpr std::size_t kLongestDate = 60;

// In English, German, French, Spanish, Portuguese, Italian and Dutch.
constexpr std::array<std::string_view, 12> kMonthNames{
    " january januar jänner janvier enero janeiro gennaio januari",
    " february februar février febrero fevereiro febbraio februari",
    " march märz mrz mars marzo março maart mrt",
    " april avril abril aprile",
    " may mai mayo maio maggio mei",
    " june juni juin junio junho giugno",
    " july juli juillet julio julho luglio",
    " august août agosto augustus",
    " september septembre septiembre setembro settembre",
    " october oktober octobre octubre outubro ottobre",
    " november novembre noviembre novembro",
    " december dezember décembre diciembre dezembro dicembre"};

// Words around the fields, as in "Sat, 1st of January".
constexpr std::string_view kFillers =
    " st nd rd th of de m mon tue wed thu fri sat sun monday tuesday wednesday thursday friday "
    "saturday sunday 年 月 日 ";

struct Fields {
  std::vector<std::string_view> numbers;
  int named_month = 0;
};

std::string_view without_time(std::string_view cell) {
  const std::size_t colon = cell.find(':');
  return colon == std::string_view::npos ? cell : cell.substr(0, cell.find_last_of("T ", colon));
}

std::optional<Fields> split_fields(std::string_view cell) {
  const auto is_in_word = [](char c) { return is_letter(c) || (c & 0x80) != 0; };
  Fields fields;
  while (!cell.empty()) {
    const auto end = is_digit(cell.front()) ? std::ranges::find_if_not(cell, is_digit)
                                            : std::ranges::find_if_not(cell, is_in_word);
    const std::string_view token = cell.substr(0, std::max<std::size_t>(1, end - cell.begin()));
    cell.remove_prefix(token.size());
    if (is_digit(token.front())) {
      fields.numbers.push_back(token);
    } else if (const std::optional<int> month = read_month_name(token);
               month && !fields.named_month) {
      fields.named_month = *month;
    } else if (const std::string word = folded(token);
               !word.empty() && kFillers.find(" " + word + " ") == std::string_view::npos) {
      return std::nullopt;
    }
  }
  return fields;
}

int to_int(std::string_view digits, std::size_t most_digits) {
  int number = -1;
  if (digits.size() <= most_digits) {
    std::from_chars(digits.data(), digits.data() + digits.size(), number);
  }
  return number;
}

int to_year(std::string_view digits) {
  const int year = to_int(digits, 4);
  return digits.size() == 2 ? year + (year < 80 ? 2000 : 1900) : year;
}

std::optional<Date> checked(int year, int month, std::optional<int> day) {
  const bool in_range = year >= 1900 && year < 2500 && month >= 1 && month <= 12;
  if (!in_range || day.value_or(1) < 1 || !(chrono::year(year) / month / day.value_or(1)).ok()) {
    return std::nullopt;
  }
  return Date{year, month, day.value_or(0)};
}

}  // namespace

int Date::day_number() const {
  return chrono::sys_days(chrono::year(year) / month / std::max(day, 1)).time_since_epoch().count();
}

std::optional<Date> read_date(std::string_view cell, FieldOrder order) {
  const std::optional<Fields> fields =
      cell.size() > kLongestDate ? std::nullopt : split_fields(without_time(cell));
  if (!fields) {
    return std::nullopt;
  }
  std::vector<std::string_view> numbers = fields->numbers;
  const std::size_t count = numbers.size() + (fields->named_month > 0 ? 1 : 0);
  if (count < 2 || count > 3) {
    return std::nullopt;
  }
  // After the year and the month are taken out, what is left is the day.
  const bool year_first = order == FieldOrder::year_month_day;
  const int year = to_year(year_first ? numbers.front() : numbers.back());
  numbers.erase(year_first ? numbers.begin() : numbers.end() - 1);
  int month = fields->named_month;
  if (month == 0) {
    const auto field = order == FieldOrder::day_month_year ? numbers.end() - 1 : numbers.begin();
    month = to_int(*field, 2);
    numbers.erase(field);
  }
  return checked(year, month,
                 numbers.empty() ? std::nullopt : std::optional(to_int(numbers[0], 2)));
}

std::optional<Date> read_numeric_date(std::string_view cell) {
  const int number = read_whole_number(cell).value_or(0);
  if (number >= 10'000'000) {
    return checked(number / 10'000, number / 100 % 100, number % 100);
  }
  if (number >= 100'000) {
    return checked(number / 100, number % 100, std::nullopt);
  }
  if (number < 20'000) {
    return std::nullopt;
  }
  const chrono::year_month_day date(chrono::sys_days(chrono::year(1899) / 12 / 30) +
                                    chrono::days(number));
  return checked(static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                 static_cast<unsigned>(date.day()));
}

std::optional<Date> read_contract_code(std::string_view cell) {
  const std::size_t letters = std::ranges::find_if_not(cell, is_letter) - cell.begin();
  const std::string_view year = cell.substr(letters);
  if (letters == 0 || letters > 4 || !std::ranges::all_of(year, is_digit)) {
    return std::nullopt;
  }
  const std::size_t month = std::string_view("FGHJKMNQUVXZ").find(cell[letters - 1]);
  return month < 12 ? checked(to_year(year), month + 1, std::nullopt) : std::nullopt;
}

std::optional<int> read_month_name(std::string_view cell) {
  const std::string start = " " + folded(cell.substr(0, kLongestDate));
  const auto has_it = [&](std::string_view names) {
    return names.find(start) != std::string_view::npos;
  };
  if (start.size() < 4 || std::ranges::count_if(kMonthNames, has_it) != 1) {
    return std::nullopt;
  }
  return 1 + std::ranges::find_if(kMonthNames, has_it) - kMonthNames.begin();
}

std::string month_text(int month_number) {
  return fmt::format("{}-{:02}", month_number / 12, month_number % 12 + 1);
}

}  // namespace pathwise
