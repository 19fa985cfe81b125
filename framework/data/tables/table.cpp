#include "data/tables/table.hpp"

#include <algorithm>
#include <unordered_set>

#include "base/text/numbers.hpp"
#include "base/text/toml_text.hpp"
#include "data/words/headers.hpp"

namespace pathwise {
namespace {

// Errors such as #N/A, and the ##### of a narrow column, are cells and not comments.
bool looks_like_comment(std::string_view cell) {
  return cell.size() > 1 && cell[0] == '#' && !cell.starts_with("#n/a") &&
         (cell[1] == ' ' || (cell[1] >= 'a' && cell[1] <= 'z'));
}

bool is_whole(std::string_view cell) {
  return !cell.empty() && is_digit(cell.back()) && cell.find_first_of(".,") == std::string::npos;
}

}  // namespace

Table::Table(const std::shared_ptr<const Grid>& grid, int header_row)
    : grids{grid}, header(header_row < 0 ? Row() : (*grid)[header_row]) {
  const bool begins_with_notes = column_kind_of(header.at(0)) == ColumnKind::remark;
  rows.reserve(grid->size());
  for (int index = header_row + 1; index < grid->size(); ++index) {
    const Row row = (*grid)[index];
    const bool is_cell = row.is_quoted() || (begins_with_notes && origin().separator == 0);
    if (!looks_like_comment(row.at(0)) || (is_cell && has_number(row))) {
      rows.push_back(row);
    } else if (begins_with_notes && has_number(row)) {
      throw error(row, 0, "so the row may be a comment or not; remove it, or its #");
    }
  }
  const auto first = std::ranges::find_if(rows, has_number);
  first_width_ = first != rows.end() ? first->width() : rows.empty() ? 0 : rows[0].width();
}

std::string Table::place(const Row& row) const {
  const std::string& file = row.width() > 0 ? row.grid().origin().name : name();
  return fmt::format("{}:{}", file, std::max(row.line(), 1));
}

Value Table::column_key(int column) const {
  const std::string_view text = header.at(column);
  const bool is_own = !text.empty() && std::ranges::count(header.cells(), text) == 1;
  return is_own ? setting_of(text) : setting_of(column + 1);
}

std::string Table::column_name(int column) const {
  return header.at(column).empty() ? std::to_string(column + 1) : in_quotes(header.at(column));
}

int Table::column_of(const Value& key) const {
  const std::vector<std::string> headers = header.cells();
  if (!key.text.empty() && std::ranges::count(headers, key.text) == 1) {
    return static_cast<int>(std::ranges::find(headers, key.text) - headers.begin());
  }
  const std::vector<int> found = NameIndex(headers).find(key.text);
  if (found.size() > 1) {
    throw key.error(fmt::format("is {}, as are columns {} and {} of {}; give a number instead",
                                in_quotes(key.text), found[0] + 1, found[1] + 1, place(header)));
  }
  const int number =
      found.empty() ? read_whole_number(key.text).value_or(key.as_int()) : found[0] + 1;
  if (number < 1 || number > width()) {
    throw key.error(fmt::format("names the column {}, which {} lacks{}", toml_value(key),
                                place(header), unknown_name_advice(key.text, headers)));
  }
  return number - 1;
}

std::string Table::cell_prefix(const Row& row, int column) const {
  if (entries) {
    const Value& entry = entries->items[row.line() - 1];
    return column == 0 ? fmt::format(R"({}: "{}" has {}, )", entry.place, entries->key,
                                     in_quotes(entry.name))
                       : entry.error(fmt::format("is {}, ", entry.number)).what();
  }
  const int beyond = is_transposed ? column - (width() - 2) : -1;  // The former header.
  const std::string cell = row.at(column).empty() ? "an empty cell" : in_quotes(row.at(column));
  if (beyond == 0) {
    return fmt::format("{}: a column is headed {}, ", place(row.grid()[0]), cell);
  }
  const std::string title = beyond > 0 ? in_quotes(row.at(column - 1)) : column_name(column);
  return fmt::format("{}: column {} has {}, ", place(row), title, cell);
}

void Table::check_alignment(const Row& row, int number_column, Mistakes& mistakes) const {
  const std::string_view next = row.at(number_column + 1);
  const bool is_cut_at_comma = origin().separator == ',' && is_whole(row.at(number_column)) &&
                               is_whole(next) && is_digit(next.front());
  const int named = header.width() > 0 ? header.filled_width() : width();
  const auto has_note_beside = [&] {
    return origin().separator == 0 || row.at(width()).empty() ||
           (is_price(row.at(width() - 1)) && !is_price(row.at(width())));
  };
  if (is_cut_at_comma && (row.filled_width() > named || row.width() > width())) {
    mistakes.add(place(row) +
                 ": the row has more cells than the header has names, and a comma may have cut a "
                 "number in two; put such numbers in quotes, or use semicolons between cells");
  } else if (row.filled_width() > width() && !has_note_beside()) {
    mistakes.add(fmt::format("{}: the row has {} cells, but the header has {}", place(row),
                             row.filled_width(), width()));
  }
}

std::vector<std::string> Table::distinct_cells(int column, std::size_t most) const {
  std::unordered_set<std::string_view> seen{""};
  std::vector<std::string> cells;
  for (auto row = rows.begin(); row != rows.end() && cells.size() < most; ++row) {
    if (seen.insert(row->at(column)).second) {
      cells.emplace_back(row->at(column));
    }
  }
  return cells;
}

bool has_number(const Row& row) {
  return std::ranges::any_of(row.cells(), [](const std::string& cell) {
    return read_amount(cell).as_decimal().has_value();
  });
}

}  // namespace pathwise
