// Tables with a column per delivery, or per nearby number.
#pragma once

#include <optional>

#include "data/tables/table.hpp"

namespace pathwise {

inline constexpr int kMaxColumnsExamined = 100;

/// The first row of data below a header, skipping a row of units or a title.
Row first_data_row(const Row& header);

/// The first column of a header that names a delivery per column, as in "Commodity,Jan-25,Feb-25".
std::optional<int> first_delivery_column(const Row& header);

/// The first of columns such as NG01 and NG02. CLF1, CLG1 and CLH1 are contracts.
std::optional<int> first_nearby_column(const Row& header);

/// Reshapes a wide table to one row per price, for the columns from `first` on. A new row has the
/// old row's labels, then the price's header (under "delivery" or "nearby"), and then the price. A
/// row of discount factors becomes a column. Throws InputError.
Table transposed(const Table& table, int first, bool is_nearby);

}  // namespace pathwise
