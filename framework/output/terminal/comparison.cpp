// All the runs of a sweep in one table.
#include "base/text/printable.hpp"
#include "output/comparison/summarise.hpp"
#include "output/terminal/columns.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {

std::string comparison_text(const Spool& runs) {
  const Json summary = summarise(runs);
  const ComparisonTable comparison = comparison_table(summary);
  const TextTable& table = comparison.table;
  Columns columns(table.text_columns);
  columns.make_room_for(table.headers);
  for (const Cells& row : table.rows) {
    columns.make_room_for(row);
  }
  std::string text = table.title + "\n\n" + columns.line(table.headers);
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    text += comparison.is_set_apart(row) ? "\n" : "";
    text += columns.line(table.rows[row]);
  }
  text += comparison.notes.empty() ? "" : "\n";
  for (const std::string& note : comparison.notes) {
    text += printable(note) + '\n';
  }
  for (const TextTable& backtests : backtest_tables(summary)) {
    text += table_text(backtests);
  }
  return text;
}

}  // namespace pathwise
