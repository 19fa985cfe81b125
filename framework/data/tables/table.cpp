#include "data/tables/table.hpp"

#include <fmt/core.h>

#include <unordered_set>
#include <utility>

#include "base/text/numbers.hpp"
#include "data/words/headers.hpp"

namespace pathwise {
namespace {

// Errors such as #N/A, and the ##### of a narrow column, are cells and not comments.
bool looks_like_comment(std::string_view cell) {
  return cell.starts_with("# ") || (cell.starts_with('#') && cell.size() > 1 && cell[1] >= 'a' &&
                                    is_letter(cell[1]) && !cell.starts_with("#n/a"));
}

bool is_whole(std::string_view cell) {
  return !cell.empty() && is_digit(cell.back()) && cell.find_first_of(".,") == std::string::npos;
}

}  // namespace

Table::Table(std::shared_ptr<const Grid> grid, int header_row)
    : grids{grid}, header(header_row < 0 ? Row() : (*grid)[header_row]) {
  const bool begins_with_notes = heading_of(header.at(0)) == Heading::remark;
  rows.reserve(grid->size());
  for (int index = header_row + 1; index < grid->size(); ++index) {
    const Row row = (*grid)[index];
    if (!looks_like_comment(row.at(0))) {
      rows.push_back(row);
    } else if (begins_with_notes && has_number(row)) {
      if (!row.is_quoted() && origin().separator != 0) {
        throw InputError(about(row, 0, "so the row may be a comment or not; remove it, or its #"));
      }
      rows.push_back(row);
    } else if (row.is_quoted() && row.at(0)[1] != ' ' && has_number(row)) {
      rows.push_back(row);
    }
  }
  first_width_ = rows.empty() ? 0 : rows[0].width();
}

std::string Table::place(const Row& row) const {
  if (entries) {
    return row.line() > 0 ? entries->items[row.line() - 1].place : entries->place;
  }
  return fmt::format("{}:{}", row.width() > 0 ? row.grid().origin().name : name(),
                     std::max(row.line(), 1));
}

std::string Table::column_name(int column) const {
  return header.at(column).empty() ? std::to_string(column + 1) : in_quotes(header.at(column));
}

Value Table::column_key(int column) const {
  const std::string text(header.at(column));
  if (text.empty() || std::ranges::count(header.cells(), text) > 1) {
    return {.type = Value::Type::integer, .integer = column + 1, .number = column + 1.0};
  }
  return {.type = Value::Type::text, .text = text};
}

int Table::column_named(const Value& setting, const std::string& name) const {
  const std::vector<std::string> headers = header.cells();
  if (std::ranges::count(headers, name) == 1) {
    return static_cast<int>(std::ranges::find(headers, name) - headers.begin());
  }
  const std::vector<int> found = NameIndex(headers).find(name);
  if (found.size() > 1) {
    throw setting.error(
        fmt::format("names {}, which heads both columns {} and {} of {}; give its number instead",
                    in_quotes(name), found[0] + 1, found[1] + 1, place(header)));
  }
  const int number = read_whole_number(name).value_or(0);
  if (found.empty() && (number < 1 || number > width())) {
    throw setting.error(fmt::format("names the column {}, which {} lacks{}", in_quotes(name),
                                    place(header), unknown_name_advice(name, headers)));
  }
  return found.empty() ? number - 1 : found[0];
}

int Table::column_of(const Value& key) const {
  if (key.type == Value::Type::text) {
    return column_named(key, key.text);
  }
  if (key.integer < 1 || key.integer > width()) {
    throw key.error(fmt::format("must be a column's header, or its number up to the {} of {}",
                                width(), place(header)));
  }
  return key.as_int() - 1;
}

std::string Table::about(const Row& row, int column, std::string_view problem) const {
  if (entries) {
    const Value& entry = entries->items[row.line() - 1];
    return column == 0 ? fmt::format(R"({}: "{}" has {}, {})", entry.place, entries->key,
                                     in_quotes(entry.name), problem)
                       : entry.error(fmt::format("is {}, {}", entry.number, problem)).what();
  }
  const int heading = width() - 2;
  if (is_transposed && column == heading) {
    return fmt::format("{}:{}: a column is headed {}, {}", row.grid().origin().name, header.line(),
                       in_quotes(row.at(heading)), problem);
  }
  const std::string_view cell = row.at(column);
  return fmt::format(
      "{}: column {} has {}, {}", place(row),
      is_transposed && column > heading ? in_quotes(row.at(heading)) : column_name(column),
      cell.empty() ? "an empty cell" : in_quotes(cell), problem);
}

void Table::require_rows(std::string_view what) const {
  if (rows.empty()) {
    throw InputError(fmt::format("{}: there are no {} below this header", place(header), what));
  }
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
    mistakes.add(fmt::format(
        "{}: the row has more cells than the header has names, and a comma may have cut a number "
        "in two; put such numbers in quotes, or use semicolons between cells",
        place(row)));
  } else if (row.filled_width() > width() && !has_note_beside()) {
    mistakes.add(fmt::format("{}: the row has {} cells, but the header has {}", place(row),
                             row.filled_width(), width()));
  }
}

bool has_number(const Row& row) {
  for (int column = 0; column < row.width(); ++column) {
    if (read_amount(row.at(column)).as_decimal()) {
      return true;
    }
  }
  return false;
}

std::vector<std::string> distinct_cells(const std::vector<Row>& rows, int column,
                                        std::size_t most) {
  std::unordered_set<std::string_view> seen{""};
  std::vector<std::string> cells;
  for (auto row = rows.begin(); row != rows.end() && cells.size() < most; ++row) {
    if (seen.insert(row->at(column)).second) {
      cells.emplace_back(row->at(column));
    }
  }
  return cells;
}

}  // namespace pathwise
