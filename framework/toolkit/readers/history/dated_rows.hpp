// Reads a whole column of dates or deliveries, in a table that has many trade dates.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/time_columns.hpp"

namespace pathwise {

/// The declaration of `months_to_delivery`.
Option months_to_delivery_option();

/// The end of a message about a cell that has an expiry, where a delivery is needed.
std::string advice_on_expiry(const Source& source);

/// The column of last trading days, which is none of first notice; null unless there is just one.
const TimeColumn* expiry_column(const Table& table, const TimeColumns& found);

bool may_say_delivery(const TimeColumn& column);

/// Whether some column may, or the settings say that one does.
bool names_deliveries(const Source& source, const TimeColumns& found);

/// The column that says which contract a row is of, if any does. Throws InputError.
std::optional<TimeColumn> contract_column(const Series& series, const Source& source,
                                          const TimeColumns& found, const Horizon& horizon);

/// The likeliest column of trade dates, apart from `taken`. Throws InputError if there is none.
const TimeColumn& trade_column(const Series& series, const TimeColumns& found,
                               const std::vector<int>& taken = {});

/// By row; empty for one that is no quote, such as a note or a total. Throws InputError if a row
/// with a price has no date.
std::vector<std::optional<Seconds>> read_days(const Series& series, const TimeColumn& column,
                                              const Horizon& horizon);

/// A contract's delivery, with its decade taken from a day on which it is traded. Empty for a cash
/// price or a total. Throws InputError if the cell cannot be read, or names another product.
class DeliveryReader {
 public:
  DeliveryReader(const Series& series, const Source& source, const TimeColumn& column);

  std::optional<Period> read(const Row& row, Seconds traded);

 private:
  const Series& series_;
  const Source& source_;
  const TimeColumn& column_;
  FieldOrder order_;
  OneProduct product_;
};

}  // namespace pathwise
