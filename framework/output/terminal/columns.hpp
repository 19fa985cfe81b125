// Lines up text for a terminal.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "base/text/printable.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {

/// Show it every row, and then let it lay out each; it keeps none of them.
class Columns {
 public:
  /// The first `names` columns are flush left, and the others flush right.
  explicit Columns(std::size_t names) : names_(names) {}

  void make_room_for(const Cells& row);
  [[nodiscard]] std::string line(const Cells& row) const;

 private:
  std::size_t names_;
  std::vector<std::size_t> widths_;
};

std::string lay_out(const std::vector<Cells>& rows, std::size_t names);

}  // namespace pathwise
