// The ways in which a column can place the rows of a table in time.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pathwise/problem.hpp"
#include "readers/csv.hpp"

namespace pathwise {

/// One reading of a column.
struct Timeline {
  enum class Unit : std::uint8_t { stage, month_of_year, month, day };

  Unit unit = Unit::stage;
  std::vector<std::optional<int>> times;  ///< By row; empty where the cell cannot be read this way.
  std::vector<int> months;                ///< By row: 1 to 12, or 0 if not known.
  int shortest_step = 1;                  ///< Between one stage and the next.
  int longest_step = 1;
  bool fits_stages = true;  ///< False for months, if a stage is not a whole number of them.

  [[nodiscard]] int readable() const;

  /// Such as "month 2011-03".
  [[nodiscard]] std::string text(int time) const;
};

/// Readings of cells that can only be months or dates, such as Jan-11 or 01/02/2011.
std::vector<Timeline> date_timelines(const Table& table, int column, const Simulation& simulation);

/// Readings of whole numbers, for a column whose header says that it is about time.
std::vector<Timeline> number_timelines(const Table& table, int column,
                                       const Simulation& simulation);

/// The reading of whole numbers, or of labels such as M+1, as stages.
Timeline stage_timeline(const Table& table, int column);

}  // namespace pathwise
