// The sheets of an .xlsx workbook, as grids of text.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "data/files/archive.hpp"
#include "data/files/grid.hpp"

namespace pathwise {

/// Every function throws InputError.
class Workbook {
 public:
  struct Sheet {
    std::string name;
    bool hidden = false;
    std::string part;  ///< Its entry in the archive.
  };

  /// How a cell's format displays its number.
  enum class Format : std::uint8_t { number, percent, month, date, clock };

  Workbook(std::string name, std::string bytes);

  [[nodiscard]] const std::vector<Sheet>& sheets() const { return sheets_; }

  /// Dates come as 2025-01-31 or 2025-01-31T06:00:00, or as 2025-01 if they are shown as months.
  /// A formula gives the result that was saved with it.
  Grid read(const Sheet& sheet);

 private:
  Archive archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<Format> formats_;  // By style.
  bool counts_from_1904_ = false;
  bool is_uncalculated_ = false;  // A library wrote it, and left its formulas to be calculated.
};

}  // namespace pathwise
