// What the reader makes of a table: for each row, when it delivers and when it was quoted.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "data/tables/cells.hpp"

namespace pathwise {

/// What the user is told of a reading that succeeds.
struct Remarks {
  std::vector<std::string> notes;  ///< For --show and the results.
  std::vector<std::string> warnings;
  std::vector<Value> schemas;  ///< As keys_of() gives them.

  void add(const Remarks& more) {
    notes.insert(notes.end(), more.notes.begin(), more.notes.end());
    warnings.insert(warnings.end(), more.warnings.begin(), more.warnings.end());
    schemas.insert(schemas.end(), more.schemas.begin(), more.schemas.end());
  }
};

struct Quote {
  static constexpr Seconds kNoDate = std::numeric_limits<Seconds>::min();

  /// With a resolution, a span: of whole days, or of times, which have offsets if a clock is known.
  Period period;
  Seconds traded = kNoDate;  ///< The day.
  int row = 0;               ///< Among the Cells.
  Load load = Load::base;
  bool is_read = true;  ///< Else the row has a number, but no time that is understood.
  std::optional<bool> repeated_hour;  ///< The row's flag, if the table has those.
};

/// How much the quotes' periods say.
enum class Dating : std::uint8_t {
  dates,
  months,  ///< Their years are made up.
  order,   ///< They are as far apart as the deliveries, and no more.
  stages,  ///< Each `begin` is the number of a stage.
  nearby,  ///< Each `begin` is a nearby number.
};

struct Quotes {
  Cells cells;
  std::vector<Quote> all;  ///< In the order of the rows.
  Dating dating = Dating::dates;
  Remarks remarks;
  /// Warnings that matter only to a horizon that holds their moment.
  std::vector<std::pair<Seconds, std::string>> local_warnings;

  /// Throws InputError with those of `quotes` whose time is not understood.
  void require_read(std::span<const Quote> quotes) const;
};

}  // namespace pathwise
