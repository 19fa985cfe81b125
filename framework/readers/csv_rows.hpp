// Splits delimited text into rows and cells.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "readers/csv.hpp"
#include "readers/text.hpp"

namespace pathwise {

class RowReader {
 public:
  RowReader(const Text& text, char delimiter)
      : text_(text), rest_(text.content), delimiter_(delimiter) {}

  /// The next row that is not blank. Throws InputError past the limits on a table's size.
  std::optional<Row> next();

 private:
  std::string next_cell();
  std::optional<std::string> quoted_cell();

  const Text& text_;
  std::string_view rest_;
  char delimiter_;
  int line_ = 1;
  int cells_ = 0;
};

}  // namespace pathwise
