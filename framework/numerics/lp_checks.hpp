// The checks that LP backends share. Solvers abort, or answer wrongly, without them.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "pathwise/lp.hpp"

namespace pathwise {

/// Solvers take larger numbers for infinity.
inline constexpr double kLargestLpNumber = 1e20;

inline void check_lp_number(double number) {
  if (!(std::abs(number) <= kLargestLpNumber)) {
    throw std::invalid_argument("an LP's cost, coefficient or bound is NaN or beyond 1e20");
  }
}

inline void check_lp_bounds(double lower, double upper) {
  if (lower != -kInfinity) {
    check_lp_number(lower);
  }
  if (upper != kInfinity) {
    check_lp_number(upper);
  }
}

inline void check_lp_index(int index, std::size_t count) {
  if (index < 0 || static_cast<std::size_t>(index) >= count) {
    throw std::invalid_argument("the LP has no row or column " + std::to_string(index));
  }
}

inline const std::vector<int>& lp_indices(const LpRow& row) { return row.columns; }
inline const std::vector<int>& lp_indices(const LpColumn& column) { return column.rows; }

/// Checks new rows against the number of columns, or new columns against the number of rows.
template <typename Line>
void check_lp_lines(std::span<const Line> lines, std::size_t count) {
  std::vector<const Line*> last_use(count);
  for (const Line& line : lines) {
    check_lp_bounds(line.lower, line.upper);
    if constexpr (requires { line.cost; }) {
      check_lp_number(line.cost);
    }
    const std::vector<int>& indices = lp_indices(line);
    if (indices.size() != line.values.size()) {
      throw std::invalid_argument("an LP's row or column needs one value per index");
    }
    for (std::size_t k = 0; k < indices.size(); ++k) {
      check_lp_index(indices[k], count);
      check_lp_number(line.values[k]);
      if (last_use[indices[k]] == &line) {
        throw std::invalid_argument("an LP's row or column repeats the index " +
                                    std::to_string(indices[k]));
      }
      last_use[indices[k]] = &line;
    }
  }
}

/// Whether a solver's absolute tolerances suit an LP as it is, given each row's largest entry in
/// size. Scaling such an LP only costs time, and spoils warm starts.
inline bool is_well_scaled(std::span<const double> largest_by_row) {
  return std::ranges::all_of(largest_by_row, [](double largest) {
    return largest == 0 || (largest >= 1e-2 && largest <= 1e3);
  });
}

}  // namespace pathwise
