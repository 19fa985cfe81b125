// All the runs of a sweep in one table.
#include <algorithm>

#include "base/text/printable.hpp"
#include "output/comparison/summarise.hpp"
#include "output/terminal/columns.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {

std::string comparison_text(const Spool& runs) {
  const auto [table, first_rows, notes] = comparison_table(summarise(runs));
  Columns columns(table.text_columns);
  columns.make_room_for(table.headers);
  for (const Cells& row : table.rows) {
    columns.make_room_for(row);
  }
  std::string text = table.title + "\n\n" + columns.line(table.headers);
  const bool has_groups = table.rows.size() > first_rows.size();
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    text += has_groups && row > 0 && std::ranges::binary_search(first_rows, row) ? "\n" : "";
    text += columns.line(table.rows[row]);
  }
  text += notes.empty() ? "" : "\n";
  for (const std::string& note : notes) {
    text += printable(note) + '\n';
  }
  return text;
}

}  // namespace pathwise
