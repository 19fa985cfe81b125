// What the words in a table say: its headers, and the names of products, zones and other rows. All
// the words that are known stand in the tables of headers.cpp.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/text/text.hpp"
#include "base/time/civil.hpp"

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
  week,
  day,
  hour,
  hour_ending,
  interval,  ///< A numbered part of a day or of an hour.
  // Of numbers.
  settlement,
  price,
  amount,  ///< No price to value with: a volume, a change, the day's high.
  discount,
  interest,
  // Of text.
  product,
  unit,
  zone,
  repeated_hour,
  remark,
};

Heading heading_of(std::string_view header);

constexpr bool is_of_time(Heading heading) {
  return heading >= Heading::stage && heading <= Heading::interval;
}

/// The key of the first entry whose words have `word`, or its singular.
template <typename Key, std::size_t kSize>
std::optional<Key> look_up(std::string_view word,
                           const std::array<std::pair<Key, std::string_view>, kSize>& entries) {
  const bool is_plural = word.size() > 2 && word.ends_with('s');
  for (const auto& [key, words] : entries) {
    if (is_among(word, words) || (is_plural && is_among(word.substr(0, word.size() - 1), words))) {
      return key;
    }
  }
  return std::nullopt;
}

/// Whether the text has one of `words`, alone or as two that run together.
bool has_word(std::string_view text, std::string_view words);

/// A header without the unit that follows it, as in "Gas ($/t)", "gas [USD]" or "gas $/t".
std::string_view without_unit(std::string_view header);

/// Finds names among headers, whatever the case, the punctuation or a unit after them.
class NameIndex {
 public:
  explicit NameIndex(const std::vector<std::string>& headers);

  /// The places of those that match best.
  [[nodiscard]] std::vector<int> find(std::string_view name) const;

  /// How many of the names are there.
  [[nodiscard]] int count(const std::vector<std::string>& names) const;

 private:
  std::vector<std::array<std::string, 3>> spellings_;  // From the strictest to the loosest.
};

/// Whether both name a known commodity, and none in common, as "Brent" and "gas" do.
bool are_other_commodities(std::string_view one, std::string_view other);

/// The hours of its period in which a power contract delivers.
enum class Load : std::uint8_t { base, peak, off_peak };

std::optional<Load> load_in(std::string_view text);

/// The known commodities and markets, the load and the currency that a text names.
std::vector<std::string> market_words_in(std::string_view text);

/// How long a delivery lasts. Calendar months differ in length, so they are counted apart.
struct Length {
  int months = 0;
  Seconds seconds = 0;

  [[nodiscard]] bool is_within_a_day() const { return months == 0 && seconds < kShortestDay; }
  auto operator<=>(const Length&) const = default;
};

/// From one day of trading to the next, over a weekend or a holiday.
inline constexpr Length kTradingDay{0, kDay + 1};

/// From a word such as "Month", "Quarterly", "Weekend" or "15min", and back.
std::optional<Length> length_named(std::string_view cell);
std::string length_text(Length length);

/// A product's name, folded, without the words for its load and its length.
std::string product_of(std::string_view name);

/// The names of time zones in a text, such as "UTC+1", "Europe/Berlin" or "cest". Some are also
/// other words, as MT is. Those count only if the text `is_of_times`.
std::vector<std::string> zones_in(std::string_view text, bool is_of_times);

/// "Total", "Average" and the like.
bool is_total_label(std::string_view cell);

/// Also "Cash", "Spot", "NGY00 (Cash)", "Day ahead" and the like.
bool is_total_or_cash_label(std::string_view cell);

}  // namespace pathwise
