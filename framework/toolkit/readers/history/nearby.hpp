// Finds prices that are numbered by nearness, as under NG01, NG02 and NG03.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "toolkit/readers/curves/time_columns.hpp"

namespace pathwise {

/// From a cell with one number, such as 3, CL03, "NG3 Comdty" or "Contract 3 ($/t)".
std::optional<int> nearby_number(std::string_view cell);

/// That of a row's cell. `stem` remembers what stands beside the number, which must not change.
/// Throws InputError.
int read_nearby_number(const Table& table, const Source& source, const Row& row, int column,
                       std::optional<std::string>& stem);

bool is_nearby_header(const Row& header);

/// For a table with such a header: a row per price, whose last two cells are its column's header
/// and the price. Throws InputError if it has several products and none is chosen.
Series melt_nearby(Table table, const Source& source, const std::string& commodity);

/// In a long table, the column of such numbers.
std::optional<int> nearby_column(const Series& series, const TimeColumns& found);

}  // namespace pathwise
