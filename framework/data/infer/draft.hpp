// A schema while it is inferred, and the steps that fill it in. Each step keeps what the user has
// stated, and throws InputError rather than guess.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "base/text/numbers.hpp"
#include "data/infer/infer.hpp"
#include "data/infer/notes.hpp"
#include "data/tables/reading.hpp"

namespace pathwise {

struct Draft : Series {
  Draft(Table of, const Wanted& what, const Horizon& stages, Value known);

  const Wanted& wanted;
  const Source& source;
  const Horizon& horizon;
  Value keys;                      ///< Those that are stated, and those inferred so far.
  std::vector<Heading> headings;   ///< By column.
  std::vector<int> filtered;       ///< The columns of `where`.
  std::vector<int> price_columns;  ///< Of all the market's commodities that are there.
  int peak = -1;                   ///< The column of peak prices, beside base prices.
  std::vector<TimedRow> times;     ///< The deliveries, once the date order is known.

  /// The first rows that have a value, and others spread to the last. Columns are judged by these,
  /// so that a large table is quick to read.
  std::vector<Row> sample;
  void take_sample();

  /// Records a key, unless the user has stated it.
  void infer(std::string_view key, const auto& value) { add_key(keys, key, setting_of(value)); }

  /// A key's text: as it is stated, or else as `guess` gives it, which may be empty.
  std::string settle(std::string_view key, const auto& guess) {
    std::string text = source.has(key) ? source.text(key) : std::string(guess());
    if (!text.empty()) {
      infer(key, text);
    }
    return text;
  }

  [[nodiscard]] std::string_view header(int column) const { return table.header.at(column); }
  [[nodiscard]] bool is_for(Purpose purpose) const { return wanted.purpose == purpose; }
  [[nodiscard]] bool has_prices(int column) const {
    return std::ranges::count(price_columns, column) > 0;
  }

  /// Whether the cell could be one of the values that are wanted.
  [[nodiscard]] bool is_value(std::string_view cell) const {
    return is_for(Purpose::term) ? read_amount(cell).as_decimal() || read_flag(cell)
                                 : is_price(cell);
  }

  // Of a column's cells in the sample.
  [[nodiscard]] int count(int column, const auto& holds) const {
    return std::ranges::count_if(sample,
                                 [&](const Row& row) { return bool(holds(row.at(column))); });
  }
  [[nodiscard]] bool mostly(int column, const auto& holds) const {
    return 2 * count(column, holds) > std::ssize(sample);
  }
  [[nodiscard]] int count_distinct(int column) const;
  [[nodiscard]] bool repeats(int column) const {
    return count_distinct(column) < std::ssize(sample);
  }

  /// About the sample's first row.
  template <typename... Args>
  InputError error(int column, fmt::format_string<Args...> problem, Args&&... args) const {
    return table.error(sample[0], column, problem, std::forward<Args>(args)...);
  }

  /// The advice to name a column in a key.
  [[nodiscard]] std::string naming(std::string_view key, int column) const {
    return source.advice(key, table.column_key(column));
  }
};

// In the order in which they run. Each has a file of its name.
void choose_values(Draft& draft);        ///< `where`, `column` and `peak`.
void choose_time_columns(Draft& draft);  ///< `delivery` and `trade_date`.
void infer_date_order(Draft& draft);     ///< `date_order`. It fills in `times`.
void infer_zone(Draft& draft);           ///< `time_zone`.
void infer_day(Draft& draft);            ///< `times` and `day_starts`.
void infer_resolution(Draft& draft);     ///< `resolution`, `last_day` and `year`.
void check_other_columns(Draft& draft);  ///< `decimal` and `discount`; one product, one currency.

}  // namespace pathwise
