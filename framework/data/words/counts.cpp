#include "data/words/counts.hpp"

#include <algorithm>
#include <array>

#include "base/text/numbers.hpp"
#include "base/text/text.hpp"
#include "base/time/dates.hpp"
#include "data/words/headers.hpp"

namespace pathwise {
namespace {

constexpr auto kUnits = std::to_array<std::pair<double, std::string_view>>({
    {0, " stage stagenumber step period t index unnamed "},
    {1, " y yr year cal "},
    {4, " q qtr quarter "},
    {12, " m mo mth month contractmonth deliverymonth monat mois mes mese maand "},
    {52, " w wk week "},
    {365, " d day "},
    {8760, " h hr he hour hourending "},
});

}  // namespace

std::optional<PeriodNumber> read_period_number(std::string_view cell, std::string_view header) {
  constexpr int kMaxNumber = 200'000;
  if (const std::optional<int> number = read_whole_number(cell)) {
    std::string word = folded(without_unit(header));
    std::erase_if(word, is_digit);
    const PeriodNumber count{
        *number, word.empty() ? 0 : look_up(word, kUnits).value_or(PeriodNumber::kUnknownUnit)};
    return *number >= 0 && *number < kMaxNumber ? std::optional(count) : std::nullopt;
  }
  std::string_view rest = cell;
  std::string_view word = take_token(rest);
  std::string_view digits = take_token(rest);
  if (digits.empty() || !take_token(rest).empty() || cell.find('-') != std::string_view::npos) {
    return std::nullopt;
  }
  if (is_digit(word.front())) {
    std::swap(word, digits);
  }
  const std::optional<double> unit = look_up(folded(word), kUnits);
  const int number = read_whole_number(digits).value_or(kMaxNumber);
  if (!unit || number >= kMaxNumber) {
    return std::nullopt;
  }
  return PeriodNumber{number, *unit, cell.find('+') != std::string_view::npos};
}

std::optional<int> read_slot(std::string_view cell) {
  if (const std::optional<PeriodNumber> count = read_period_number(cell)) {
    const bool fits = !count->is_relative && (count->per_year == 0 || count->per_year == 8760);
    return fits ? std::optional(count->number) : std::nullopt;
  }
  std::array<std::string_view, 5> words;
  std::ranges::generate(words, [rest = cell]() mutable { return take_token(rest); });
  const auto number = [&](int word) { return read_whole_number(words[word]).value_or(-1); };
  if (words[0] == "H" && words[2] == "Q" && words[4].empty() && number(1) >= 1 && number(1) <= 25 &&
      number(3) >= 1 && number(3) <= 4) {
    return 4 * (number(1) - 1) + number(3);
  }
  const bool is_hour = !is_number(cell) && words[2].empty() && number(0) >= 0 && number(0) < 24 &&
                       number(1) >= 0 && number(1) <= 24 && number(1) % 24 == (number(0) + 1) % 24;
  return is_hour ? std::optional(number(0) + 1) : std::nullopt;
}

std::optional<int> nearby_number(std::string_view cell) {
  constexpr std::string_view kDigits = "0123456789";
  constexpr int kHighest = 999;
  cell = without_unit(cell);
  cell.remove_prefix(std::min(cell.find_first_of(kDigits), cell.size()));
  const std::string_view digits = cell.substr(0, cell.find_last_of(kDigits) + 1);
  const std::optional<int> number = read_whole_number(digits);
  return digits.size() <= 4 && number <= kHighest ? number : std::nullopt;
}

std::string nearby_stem(std::string_view cell) {
  std::string stem(without_unit(cell));
  std::erase_if(stem, is_digit);
  return std::string(trimmed(stem));
}

}  // namespace pathwise
