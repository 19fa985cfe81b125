#include "data/files/grid.hpp"

#include <fmt/core.h>

#include "base/text/text.hpp"
#include "pathwise/value.hpp"

namespace pathwise {
namespace {

constexpr int kMaxLines = 2'000'000;
constexpr int kMaxCells = 16'000'000;
// A workbook can repeat a long text at little cost.
constexpr std::size_t kMaxText = 2 * kLargestDataFile;

// East Asian keyboards type full-width forms of the ASCII characters, U+FF01 to U+FF5E.
void append_plain(std::string_view cell, std::string& text) {
  for (std::size_t at = 0; (at = cell.find('\xEF')) != std::string_view::npos;) {
    const std::string_view character = cell.substr(at, 3);
    text += cell.substr(0, at);
    if (character.size() == 3 && character >= "！" && character <= "～") {
      text += static_cast<char>(' ' + (character[1] & 1) * 64 + (character[2] & 63));
    } else {
      text += character;
    }
    cell.remove_prefix(at + character.size());
  }
  text += cell;
}

}  // namespace

int Row::filled_width() const {
  int width = width_;
  while (width > 0 && at(width - 1).empty()) {
    --width;
  }
  return width;
}

std::vector<std::string> Row::cells() const {
  std::vector<std::string> cells(width_);
  for (int column = 0; column < width_; ++column) {
    cells[column] = at(column);
  }
  return cells;
}

int Grid::current_row_width() const {
  return static_cast<int>(starts_.size()) - 1 - firsts_.back();
}

void Grid::add_cell(std::string_view cell, int line) {
  if (current_row_width() == kMaxColumns || ++cells_seen_ > kMaxCells || line > kMaxLines ||
      text_.size() + cell.size() > kMaxText) {
    throw InputError(fmt::format(
        "{}:{}: the table is too large; the limits are {} lines, {} columns, {} cells and {} "
        "MB of text",
        origin_.name, line, kMaxLines, kMaxColumns, kMaxCells, kMaxText / kMegabyte));
  }
  append_plain(trimmed(cell), text_);
  starts_.push_back(text_.size());
}

void Grid::end_row(int line, bool is_quoted) {
  // In a table of one column, "" is how spreadsheets tell an empty cell from a blank line.
  if ((is_quoted && current_row_width() == 1) || starts_.back() > starts_[firsts_.back()]) {
    firsts_.push_back(static_cast<int>(starts_.size()) - 1);
    lines_.push_back(line);
    quoted_.push_back(is_quoted);
  } else {
    starts_.resize(firsts_.back() + 1);
  }
}

}  // namespace pathwise
