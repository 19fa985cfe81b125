#include "readers/csv_rows.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pathwise {
namespace {

constexpr int kMostLines = 1'000'000;
constexpr int kMostCells = 4'000'000;
constexpr std::size_t kMostColumns = 20'000;  // More than a spreadsheet has.
constexpr std::size_t kLongestQuotedCell = 32'768;

// East Asian keyboards type full-width forms of the ASCII characters, U+FF01 to U+FF5E.
std::string plain_cell(std::string_view cell) {
  cell = trimmed(cell);
  std::string plain;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    const std::string_view character = cell.substr(i, 3);
    if (cell[i] == '\xEF' && character >= "！" && character <= "～") {
      plain += static_cast<char>(' ' + (character[1] & 1) * 64 + (character[2] & 63));
      i += 2;
    } else {
      plain += cell[i];
    }
  }
  return plain;
}

}  // namespace

std::optional<Row> RowReader::next() {
  while (!rest_.empty()) {
    Row row{.line = line_};
    // In a table of one column, "" is how spreadsheets tell an empty cell from a blank line.
    const bool is_empty_cell = rest_.starts_with("\"\"\n");
    for (bool more = true; more;) {
      row.cells.push_back(next_cell());
      more = rest_.starts_with(delimiter_);
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
      if (row.cells.size() > kMostColumns || ++cells_ > kMostCells || line_ > kMostLines) {
        throw InputError(fmt::format(
            "{}: the table is too large; the limits are {} lines, {} columns and {} cells",
            text_.place(line_), kMostLines, kMostColumns, kMostCells));
      }
    }
    ++line_;
    if (is_empty_cell || !std::ranges::all_of(row.cells, &std::string::empty)) {
      return row;
    }
  }
  return std::nullopt;
}

std::string RowReader::next_cell() {
  if (std::optional<std::string> cell = quoted_cell()) {
    return plain_cell(*cell);
  }
  const auto ends_cell = [&](char c) { return c == delimiter_ || c == '\n'; };
  const std::string_view cell(rest_.begin(), std::ranges::find_if(rest_, ends_cell));
  rest_.remove_prefix(cell.size());
  return plain_cell(cell);
}

// Empty unless the quotes enclose the whole cell, so that a stray one swallows no rows.
std::optional<std::string> RowReader::quoted_cell() {
  const auto skip_spaces = [&](std::string_view& text) {
    while (!text.starts_with(delimiter_) && !text.starts_with('\n') && leading_space(text) > 0) {
      text.remove_prefix(leading_space(text));
    }
  };
  std::string_view rest = rest_;
  skip_spaces(rest);
  if (!rest.starts_with('"')) {
    return std::nullopt;
  }
  std::string cell;
  do {  // A doubled quote stands for one.
    const std::size_t close = rest.substr(0, kLongestQuotedCell).find('"', 1);
    if (close == std::string_view::npos) {
      return std::nullopt;
    }
    cell += rest.substr(1, close);
    rest.remove_prefix(close + 1);
  } while (rest.starts_with('"'));
  cell.pop_back();
  skip_spaces(rest);
  if (!rest.empty() && rest.front() != delimiter_ && rest.front() != '\n') {
    return std::nullopt;
  }
  line_ += std::ranges::count(cell, '\n');
  rest_ = rest;
  return cell;
}

}  // namespace pathwise
