// Lines up text for a terminal.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "output/summary/summary.hpp"

namespace pathwise {

/// Aligns rows without storing them. Call make_room_for() on every row, and then line() on each.
class Columns {
 public:
  /// The first `text_columns` columns are aligned left, and the others right.
  explicit Columns(std::size_t text_columns) : text_columns_(text_columns) {}

  void make_room_for(const Cells& row);
  [[nodiscard]] std::string line(const Cells& row) const;

 private:
  std::size_t text_columns_;
  std::vector<std::size_t> widths_;
};

std::string lay_out(const std::vector<Cells>& rows, std::size_t text_columns);

/// Formats a table with its title and at most `most` rows. `rest` says where the others are.
std::string table_text(const TextTable& table, std::size_t most = SIZE_MAX, const char* rest = "");

}  // namespace pathwise
