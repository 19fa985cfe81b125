#include "output/terminal/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text/printable.hpp"

namespace pathwise {
namespace {

// Counts UTF-8 characters, not bytes.
std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

void Columns::make_room_for(const Cells& row) {
  widths_.resize(std::max(widths_.size(), row.size()));
  for (std::size_t column = 0; column < row.size(); ++column) {
    widths_[column] = std::max(widths_[column], width_of(row[column]));
  }
}

std::string Columns::line(const Cells& row) const {
  std::string text;
  for (std::size_t column = 0; column < row.size(); ++column) {
    const std::size_t padding = widths_.at(column) - width_of(row[column]);
    text.append(column < text_columns_ ? 0 : padding, ' ');
    text += printable(row[column]);
    text.append(column < text_columns_ ? padding + 2 : 2, ' ');
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text + '\n';
}

std::string lay_out(const std::vector<Cells>& rows, std::size_t text_columns) {
  Columns columns(text_columns);
  for (const Cells& row : rows) {
    columns.make_room_for(row);
  }
  std::string text;
  for (const Cells& row : rows) {
    text += columns.line(row);
  }
  return text;
}

std::string table_text(const TextTable& table, std::size_t most, const char* rest) {
  if (table.rows.empty()) {
    return "";
  }
  const std::size_t shown = std::min(table.rows.size(), most);
  std::vector<Cells> rows{table.headers};
  rows.insert(rows.end(), table.rows.begin(), table.rows.begin() + static_cast<int>(shown));
  for (Cells& row : rows) {
    row.insert(row.begin(), "");  // An empty first column indents the table.
  }
  return fmt::format("\n{}:\n{}{}", printable(table.title), lay_out(rows, table.text_columns + 1),
                     shown < table.rows.size()
                         ? fmt::format("  and {} more, {}\n", table.rows.size() - shown, rest)
                         : "");
}

}  // namespace pathwise
