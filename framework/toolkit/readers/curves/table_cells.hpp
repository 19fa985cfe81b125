// The numbers in one column of a series.
#pragma once

#include <optional>
#include <vector>

#include "toolkit/readers/curves/series.hpp"
#include "toolkit/readers/text/numbers.hpp"

namespace pathwise {

class TableCells final : public QuoteCells {
 public:
  /// `time_columns` may be empty.
  TableCells(const Series& series, const Source& source, int column, std::vector<int> time_columns)
      : series_(series),
        table_(series.table),
        source_(source),
        column_(column),
        time_columns_(std::move(time_columns)) {}

  std::optional<double> price(int row, Mistakes& mistakes) const override;
  [[nodiscard]] std::string about_time(int row, std::string_view problem) const override;
  [[nodiscard]] std::string about_price(int row, std::string_view problem) const override;
  [[nodiscard]] std::string name(int row) const override;
  [[nodiscard]] std::string advice(std::string_view key, std::string_view value) const override;
  [[nodiscard]] std::string advice_on_repeat(int row, int other) const override;

 private:
  /// What the other prices show of whether 1.234 is about one or about a thousand.
  struct Evidence {
    bool shows_point = false;
    bool shows_comma = false;
    std::optional<double> log_level;  ///< The mean of this column's plain prices.
  };

  [[nodiscard]] Evidence gather_evidence() const;
  [[nodiscard]] std::optional<double> decide(const Readings& readings) const;
  [[nodiscard]] int time_column() const {
    return time_columns_.empty() ? column_ : time_columns_[0];
  }

  const Series& series_;
  const Table& table_;
  const Source& source_;
  int column_;
  std::vector<int> time_columns_;
  mutable std::optional<Evidence> evidence_;  // Gathered when it is first needed.
};

}  // namespace pathwise
