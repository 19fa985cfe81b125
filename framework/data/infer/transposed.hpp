// Tables with a column per delivery, or per nearby number.
#pragma once

#include <optional>

#include "data/tables/table.hpp"

namespace pathwise {

inline constexpr int kColumnsJudged = 100;

/// The row below a header, unless that may be a row of units or a title.
Row first_data(const Row& header);

/// The first column of a header that names a delivery per column, as in "Commodity,Jan-25,Feb-25".
std::optional<int> first_delivery_column(const Row& header);

/// The first of columns such as NG01 and NG02. CLF1, CLG1 and CLH1 are contracts.
std::optional<int> first_nearby_column(const Row& header);

/// A row for each price from the column `first` on. It has the row's names, and then the column's
/// header, under "delivery" or "nearby", and the price. A row of discount factors becomes a column.
/// Throws InputError.
Table transposed(const Table& table, int first, bool is_nearby);

}  // namespace pathwise
