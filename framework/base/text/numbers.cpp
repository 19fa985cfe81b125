#include "base/text/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <span>
#include <string>

#include "base/text/text.hpp"

namespace pathwise {
namespace {

// Signs for cents and pence are left out: such a cell among dollars would be 100 times too large.
constexpr auto kCurrencies = std::to_array<std::string_view>(
    {"US$", "CA$", "AU$", "C$",  "A$",  "R$",  "$",   "€",   "£",   "¥",   "￥",
     "₹",   "₽",   "₩",   "USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "BRL",
     "CNY", "INR", "NOK", "SEK", "DKK", "PLN", "CZK", "kr.", "kr",  "zł",  "Kč"});
constexpr auto kMinusSigns = std::to_array<std::string_view>({"-", "−", "–"});
constexpr auto kQuotes = std::to_array<std::string_view>({"'", "\"", "’", "‘", "“", "”"});
constexpr std::size_t kMaxNumberLength = 400;

bool drop_prefix(std::string_view& text, std::span<const std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (text.starts_with(prefix)) {
      text = trimmed(text.substr(prefix.size()));
      return true;
    }
  }
  return false;
}

bool drop_suffix(std::string_view& text, std::span<const std::string_view> suffixes) {
  for (const std::string_view suffix : suffixes) {
    if (text.ends_with(suffix)) {
      text = trimmed(text.substr(0, text.size() - suffix.size()));
      return true;
    }
  }
  return false;
}

// Strips signs, quotes and currencies from both ends. Returns the number of minus signs, where
// parentheses count as one.
int strip_signs(std::string_view& text) {
  if (!text.empty() && is_digit(text.front()) && is_digit(text.back())) {
    return 0;
  }
  if (text.starts_with("=\"")) {  // A spreadsheet's way of keeping a cell as text.
    text.remove_prefix(1);
  }
  if (drop_prefix(text, kQuotes)) {
    drop_suffix(text, kQuotes);
  }
  bool has_currency = drop_prefix(text, kCurrencies) || drop_suffix(text, kCurrencies);
  int minuses = 0;
  if (text.starts_with('(') && text.ends_with(')')) {
    text = trimmed(text.substr(1, text.size() - 2));
    ++minuses;
  }
  if (text.starts_with('+')) {
    text.remove_prefix(1);
  } else if (drop_prefix(text, kMinusSigns) || drop_suffix(text, kMinusSigns)) {
    ++minuses;
  }
  if (!has_currency && !drop_prefix(text, kCurrencies)) {
    drop_suffix(text, kCurrencies);
  }
  return minuses;
}

// Removes the thousands separators from an integer part. Groups must have three digits, so 615'2 is
// refused.
std::optional<std::string> ungrouped(std::string_view whole, char group_mark) {
  std::string digits;
  for (bool is_first = true;; is_first = false) {
    const std::size_t count = std::ranges::find_if_not(whole, is_digit) - whole.begin();
    digits += whole.substr(0, count);
    whole.remove_prefix(count);
    if (!is_first && count != 3) {
      return std::nullopt;
    }
    if (whole.empty()) {
      return digits;
    }
    const std::size_t mark = whole.front() == group_mark || whole.front() == '\'' ? 1
                             : whole.starts_with("’")                             ? 3
                                                      : leading_space(whole);
    if (mark == 0 || count == 0 || count > 3 || digits.front() == '0') {
      return std::nullopt;
    }
    whole.remove_prefix(mark);
  }
}

std::optional<double> read_unsigned(std::string_view text, char decimal_mark) {
  const std::size_t exponent = std::min(text.find_first_of("eE"), text.size());
  const std::size_t mark = std::min(text.find(decimal_mark), exponent);
  std::optional<std::string> plain =
      ungrouped(text.substr(0, mark), decimal_mark == '.' ? ',' : '.');
  if (!plain || (plain->size() != mark && exponent < text.size())) {
    return std::nullopt;
  }
  *plain += mark < exponent ? "." + std::string(text.substr(mark + 1)) : text.substr(mark);
  double number = 0;
  const char* end = plain->data() + plain->size();
  const auto [stop, error] = std::from_chars(plain->data(), end, number);
  return error == std::errc{} && stop == end ? std::optional(number) : std::nullopt;
}

// Reads a price in eighths, such as 452'2, as grains are quoted, or 452 1/4.
std::optional<double> read_fraction(std::string_view cell) {
  constexpr std::array<std::string_view, 8> kFractions{"0/8", "1/8", "1/4", "3/8",
                                                       "1/2", "5/8", "3/4", "7/8"};
  constexpr std::array<std::string_view, 8> kSigns{"0/8", "⅛", "¼", "⅜", "½", "⅝", "¾", "⅞"};
  int whole = 0;
  const auto [stop, error] = std::from_chars(cell.data(), cell.data() + cell.size(), whole);
  std::string_view rest = trimmed(cell.substr(stop - cell.data()));
  if (error != std::errc{} || whole < 0 || whole >= 10'000 || cell.starts_with('-')) {
    return std::nullopt;
  }
  const bool has_eighths = drop_prefix(rest, std::to_array<std::string_view>({"'", "’", "-"}));
  for (int eighths = 0; eighths < 8; ++eighths) {
    const std::string digit(1, static_cast<char>('0' + eighths));
    if ((has_eighths && rest == digit) || rest == digit + "/8" || rest == kFractions[eighths] ||
        rest == kSigns[eighths]) {
      return whole + eighths / 8.0;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> NumberReadings::as_decimal() const {
  if (with_point && with_comma) {
    return std::abs(*with_point) < std::abs(*with_comma) ? with_point : with_comma;
  }
  return with_point ? with_point : with_comma;
}

NumberReadings read_number(std::string_view cell) {
  cell = trimmed(cell);
  const int minuses = strip_signs(cell);
  if (minuses > 1 || cell.size() > kMaxNumberLength) {
    return {};
  }
  const auto reading = [&](char decimal_mark) {
    const std::optional<double> size = read_unsigned(cell, decimal_mark);
    return size && minuses == 1 ? -*size : size;
  };
  return {reading('.'), reading(',')};
}

bool is_number(std::string_view cell) { return read_number(cell).as_decimal().has_value(); }

NumberReadings read_price(std::string_view cell) {
  // Vendors mark a price as settled, asked, bid or estimated. The marks p and c are not accepted,
  // since they might mean pence or cents.
  constexpr std::string_view kMarks = "sSaAbB*";
  if (cell.size() > 1 && kMarks.find(cell.back()) != std::string_view::npos) {
    cell = trimmed(cell.substr(0, cell.size() - 1));
  }
  const NumberReadings readings = read_number(cell);
  if (readings.as_decimal()) {
    return readings;
  }
  const std::optional<double> fraction = read_fraction(cell);
  return {fraction, fraction};
}

bool is_price(std::string_view cell) { return read_price(cell).as_decimal().has_value(); }

bool is_blank(std::string_view cell) {
  if (!cell.empty() && is_digit(cell.back())) {
    return false;
  }
  return is_in_word_list(folded(cell.substr(0, 20)), " na nan null none nana ") ||
         cell.find_first_not_of("-.") == std::string_view::npos || cell == "–" || cell == "—";
}

std::optional<int> read_whole_number(std::string_view cell) {
  if (int plain = 0; cell.size() < 10 && !cell.empty() &&
                     std::from_chars(cell.data(), cell.data() + cell.size(), plain).ptr ==
                         cell.data() + cell.size()) {
    return plain;
  }
  const std::optional<double> number = read_number(cell).as_decimal();
  if (!number || *number != std::trunc(*number) || std::abs(*number) > 1e9) {
    return std::nullopt;
  }
  return static_cast<int>(*number);
}

NumberReadings read_amount(std::string_view cell) {
  if (!cell.ends_with('%')) {
    return read_price(cell);
  }
  const std::optional<double> percent = read_number(cell.substr(0, cell.size() - 1)).as_decimal();
  return percent ? NumberReadings{*percent / 100, *percent / 100} : NumberReadings();
}

std::optional<bool> read_flag(std::string_view cell) {
  const std::string word = folded(cell.substr(0, 10));
  if (cell == "1" || is_in_word_list(word, " true yes y wahr ja ")) {
    return true;
  }
  return cell == "0" || is_in_word_list(word, " false no n falsch nein ") ? std::optional(false)
                                                                          : std::nullopt;
}

std::string_view currency_in(std::string_view text) {
  if (text.empty() || (is_digit(text.front()) && is_digit(text.back()))) {
    return "";
  }
  for (const std::string_view currency : kCurrencies) {
    if (text.find(currency) != std::string_view::npos) {
      return currency == "€"                        ? "EUR"
             : currency == "£"                      ? "GBP"
             : currency == "$" || currency == "US$" ? "USD"
                                                    : currency;
    }
  }
  return text.find("p/th") != std::string_view::npos ? "pence" : "";
}

bool is_unit(std::string_view cell) {
  if (cell.starts_with('(') || cell.starts_with('[')) {
    cell = cell.substr(1, cell.find_first_of(")]") - 1);
  }
  constexpr auto kSmallMoney = std::to_array<std::string_view>({"cents", "ct", "c", "¢", "p"});
  const bool is_money = drop_prefix(cell, kCurrencies) || drop_prefix(cell, kSmallMoney);
  return is_money && (cell.empty() || cell.starts_with('/') || cell.starts_with("per "));
}

}  // namespace pathwise
