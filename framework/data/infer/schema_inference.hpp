// The state of inferring one table's schema, and the steps that fill it in. Each step keeps what
// the user has stated, and throws InputError rather than guess.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "base/text/numbers.hpp"
#include "data/infer/infer.hpp"
#include "data/infer/notes.hpp"
#include "data/tables/reading.hpp"

namespace pathwise {

struct SchemaInference : TableWithSchema {
  SchemaInference(Table of, const TableRequest& what, const Horizon& stages, Value known);

  const TableRequest& request;
  const Source& source;
  const Horizon& horizon;
  Value keys;  ///< The schema's keys: those stated, and those inferred so far.
  std::vector<ColumnKind> column_kinds;  ///< By column.
  std::vector<int> filter_columns;       ///< The columns by which rows were selected.
  std::vector<int> price_columns;        ///< The price columns of all the market's commodities.
  int peak = -1;                         ///< The column of peak prices, beside base prices.
  std::vector<TimedRow> times;           ///< The deliveries, once the date order is known.

  /// The first rows that have a value, and more spread evenly over the rest. Columns are classified
  /// by this sample, so that a large table is quick to read.
  std::vector<Row> sample;
  void take_sample();

  /// Records a key, unless the user has stated it.
  void infer(std::string_view key, const auto& value) { add_key(keys, key, setting_of(value)); }

  /// Returns the key's text if the user stated it. Otherwise calls `guess`, and records its result
  /// unless that is empty.
  std::string stated_or_inferred(std::string_view key, const auto& guess) {
    std::string text = source.has(key) ? source.text(key) : std::string(guess());
    if (!text.empty()) {
      infer(key, text);
    }
    return text;
  }

  [[nodiscard]] std::string_view header(int column) const { return table.header.at(column); }
  [[nodiscard]] bool is_for(Purpose purpose) const { return request.purpose == purpose; }
  [[nodiscard]] bool is_for_term() const { return is_term(request.purpose); }
  [[nodiscard]] bool has_prices(int column) const {
    return std::ranges::count(price_columns, column) > 0;
  }

  /// Whether the cell could be one of the values that are wanted.
  [[nodiscard]] bool is_value(std::string_view cell) const {
    return is_for_term() ? read_amount(cell).as_decimal() || read_flag(cell) : is_price(cell);
  }

  // These four look only at the column's cells in the sample.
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

  /// An error about the column's cell in the first row of the sample.
  template <typename... Args>
  InputError error(int column, fmt::format_string<Args...> problem, Args&&... args) const {
    return table.error(sample[0], column, problem, std::forward<Args>(args)...);
  }

  /// Advice for a message: set `key` to this column.
  [[nodiscard]] std::string advice_to_name(std::string_view key, int column) const {
    return source.advice(key, table.column_key(column));
  }
};

// The steps, in the order in which they run, with the keys that each infers. Each is defined in the
// file of the same name.
void choose_values(SchemaInference& inference);        ///< `where`, `column` and `peak`.
void choose_time_columns(SchemaInference& inference);  ///< `delivery` and `trade_date`.
void infer_date_order(SchemaInference& inference);     ///< `date_order`. It fills in `times`.
void infer_zone(SchemaInference& inference);           ///< `time_zone`.
void infer_day(SchemaInference& inference);            ///< `times` and `day_starts`.
void infer_resolution(SchemaInference& inference);     ///< `resolution`, `last_day` and `year`.
/// Infers `decimal` and `discount`, and checks that there is one product and one currency.
void check_other_columns(SchemaInference& inference);

}  // namespace pathwise
