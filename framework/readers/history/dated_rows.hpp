// Reads a whole column of dates or deliveries, in a table that has many trade dates.
#pragma once

#include <optional>
#include <vector>

#include "readers/curves/time_columns.hpp"

namespace pathwise {

/// The likeliest column of trade dates, apart from `taken`. Throws InputError if there is none.
const TimeColumn& trade_column(const Series& series, const TimeColumns& found,
                               const std::vector<int>& taken = {});

/// The order of day, month and year in which the whole column can be read, and moves least from
/// row to row. Throws InputError if two are about as good.
FieldOrder settle_order(const Series& series, const TimeColumn& column);

/// By row; empty for one that is no quote, such as a note or a total. Throws InputError if a row
/// with a price has no date.
std::vector<std::optional<Seconds>> read_days(const Series& series, const TimeColumn& column);

/// A contract's delivery, with its decade taken from a day on which it is traded. Empty for a cash
/// price or a total. Throws InputError if the cell cannot be read, or names another product.
class DeliveryReader {
 public:
  DeliveryReader(const Series& series, const Source& source, const TimeColumn& column)
      : series_(series), source_(source), column_(column), order_(settle_order(series, column)) {}

  std::optional<Period> read(const Row& row, Seconds traded);

 private:
  const Series& series_;
  const Source& source_;
  const TimeColumn& column_;
  FieldOrder order_;
  OneProduct product_;
};

}  // namespace pathwise
