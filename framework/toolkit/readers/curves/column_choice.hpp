// Chooses, among the columns that could say when a row delivers, the one that does.
#pragma once

#include <optional>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/time_columns.hpp"

namespace pathwise {

/// With neither `dated` nor `counts`, the rows are the stages in order.
struct ColumnChoice {
  std::optional<TimeColumn> dated;
  std::optional<int> counts;  ///< Beside `dated`, stage numbers that must agree with it.
  std::optional<TimeColumn> trade;
  bool gives_only_order = false;  ///< `dated` holds expiries.
  std::vector<int> products;      ///< Columns that may tell one product from another.
  Remarks remarks;
};

/// The declaration of `delivery`.
Option delivery_option();

/// Throws InputError if a column could say it but is not understood, or if two disagree.
ColumnChoice choose_columns(const Series& series, const Source& source, const Horizon& horizon);

}  // namespace pathwise
