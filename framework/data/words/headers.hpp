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

/// What a column holds, judging by its header.
enum class ColumnKind : std::uint8_t {
  unknown,
  // Times. is_of_time() relies on their order.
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
  // Numbers.
  settlement,
  price,
  amount,  ///< A number that is not the price to use: a volume, a change, the day's high.
  discount,
  interest,
  // Text.
  product,
  unit,
  zone,
  repeated_hour,
  remark,
};

ColumnKind column_kind_of(std::string_view header);

constexpr bool is_of_time(ColumnKind kind) {
  return kind >= ColumnKind::stage && kind <= ColumnKind::interval;
}

/// The key of the first entry whose words have `word`, or its singular.
template <typename Key, std::size_t kSize>
std::optional<Key> look_up(std::string_view word,
                           const std::array<std::pair<Key, std::string_view>, kSize>& entries) {
  const bool is_plural = word.size() > 2 && word.ends_with('s');
  for (const auto& [key, words] : entries) {
    if (is_in_word_list(word, words) ||
        (is_plural && is_in_word_list(word.substr(0, word.size() - 1), words))) {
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

  /// The indices of the headers that match best.
  [[nodiscard]] std::vector<int> find(std::string_view name) const;

  /// How many of the names are there.
  [[nodiscard]] int count(const std::vector<std::string>& names) const;

 private:
  std::vector<std::array<std::string, 3>> spellings_;  // From the strictest to the loosest.
};

/// Whether both texts name known commodities but share none, as "Brent" and "gas" do.
bool name_different_commodities(std::string_view one, std::string_view other);

/// The hours of its period in which a power contract delivers.
enum class Load : std::uint8_t { base, peak, off_peak };

std::optional<Load> load_in(std::string_view text);

/// The known commodities and markets, the load and the currency that a text names.
std::vector<std::string> market_words_in(std::string_view text);

/// How long a delivery lasts. Calendar months differ in length, so they are counted apart.
struct DeliveryLength {
  int months = 0;
  Seconds seconds = 0;

  [[nodiscard]] bool is_within_a_day() const { return months == 0 && seconds < kShortestDay; }
  auto operator<=>(const DeliveryLength&) const = default;
};

/// A marker for the time from one trading day to the next, which may span a weekend or a holiday.
inline constexpr DeliveryLength kTradingDay{0, kDay + 1};

/// Convert between lengths and words such as "Month", "Quarterly", "Weekend" or "15min".
std::optional<DeliveryLength> length_named(std::string_view cell);
std::string length_text(DeliveryLength length);

/// A product's name, folded, without the words for its load and its length.
std::string product_of(std::string_view name);

/// The names of time zones in a text, such as "UTC+1", "Europe/Berlin" or "cest". Some are also
/// other words, as MT is. Those count only if the text `is_of_times`.
std::vector<std::string> zones_in(std::string_view text, bool is_of_times);

/// Whether the cell is "Total", "Average" or the like.
bool is_total_label(std::string_view cell);

/// Like is_total_label(), but also true for "Cash", "Spot", "NGY00 (Cash)" and "Day ahead".
bool is_total_or_cash_label(std::string_view cell);

}  // namespace pathwise
