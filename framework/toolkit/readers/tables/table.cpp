#include "toolkit/readers/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kLongestHeader = 200;

// "Name ($/t)", "Name price" and "Name settle" are all "name".
std::string bare_name(std::string_view header) {
  std::string word = folded(without_unit(header));
  for (const std::string_view ending : {"price", "settlement", "settle"}) {
    if (word.ends_with(ending)) {
      word.resize(word.size() - ending.size());
    }
  }
  return word;
}

// Errors such as #N/A, and the ##### of a narrow column, are cells and not comments.
bool is_comment(const Row& row) {
  const std::string_view first = row.at(0);
  return first.starts_with("# ") ||
         (first.starts_with('#') && first.size() > 1 && is_letter(first[1]) && first[1] >= 'a' &&
          !first.starts_with("#n/a"));
}

bool is_whole(std::string_view cell) {
  return !cell.empty() && is_digit(cell.back()) && cell.find_first_of(".,") == std::string::npos;
}

}  // namespace

Table::Table(std::shared_ptr<const Grid> of, int header_row)
    : grid(std::move(of)), header(header_row < 0 ? Row() : (*grid)[header_row]) {
  rows.reserve(grid->size());
  for (int row = header_row + 1; row < grid->size(); ++row) {
    if (!is_comment((*grid)[row])) {
      rows.push_back((*grid)[row]);
    }
  }
  first_width_ = rows.empty() ? 0 : rows[0].width();
}

std::string Table::place(const Row& row) const {
  return fmt::format("{}:{}", name(), std::max(row.line(), 1));
}

std::string Table::column_name(int column) const {
  return header.at(column).empty() ? std::to_string(column + 1) : in_quotes(header.at(column));
}

std::string Table::column_names(const std::vector<int>& columns) const {
  std::string names;
  for (const int column : columns) {
    names += (names.empty() ? "" : " and ") + column_name(column);
  }
  return names;
}

std::string Table::about(const Row& row, int column, std::string_view problem) const {
  const int heading = width() - 2;
  if (melted && column == heading) {
    return fmt::format("{}: a column is headed {}, {}", place(header), in_quotes(row.at(heading)),
                       problem);
  }
  const std::string_view cell = row.at(column);
  return fmt::format("{}: column {} has {}, {}", place(row),
                     melted && column > heading ? in_quotes(row.at(heading)) : column_name(column),
                     cell.empty() ? "an empty cell" : in_quotes(cell), problem);
}

NameIndex::NameIndex(const std::vector<std::string>& headers) {
  for (const std::string& header : headers) {
    const std::string start = header.substr(0, kLongestHeader);
    spellings_.push_back({start, folded(start), bare_name(start)});
  }
}

std::vector<int> NameIndex::find(std::string_view name) const {
  const std::string word = folded(name);
  std::vector<int> columns;
  // "name" beside "Name" is a repeated column, so the exact spelling comes second.
  for (const int level : {1, 0, 2}) {
    const std::string_view wanted = level == 0 ? name : word;
    for (int column = 0; std::cmp_less(column, spellings_.size()); ++column) {
      if (!wanted.empty() && spellings_[column][level] == wanted) {
        columns.push_back(column);
      }
    }
    if (!columns.empty()) {
      break;
    }
  }
  return columns;
}

int NameIndex::count(const std::vector<std::string>& names) const {
  return std::ranges::count_if(names, [&](const auto& name) { return !find(name).empty(); });
}

std::string_view without_unit(std::string_view header) {
  header = trimmed(header.substr(0, header.find_first_of("([")));
  const std::size_t space = header.find_last_of(" _");
  const bool has_unit = space != std::string_view::npos && is_unit(header.substr(space + 1));
  return has_unit ? header.substr(0, space) : header;
}

bool has_price(const Row& row) { return std::ranges::any_of(row.cells(), is_price); }

std::vector<int> require_columns(const Table& table, const std::vector<std::string>& names) {
  const std::string place = table.place(table.header);
  const NameIndex index(table.header);
  Mistakes mistakes;
  std::vector<int> columns;
  for (const std::string& name : names) {
    const std::vector<int> found = index.find(name);
    if (found.empty()) {
      mistakes.add(fmt::format("{}: no column is headed {}; the headers are {}", place,
                               in_quotes(name), quoted_list(table.header.cells())));
    } else if (found.size() > 1) {
      mistakes.add(fmt::format("{}: columns {} and {} both stand for {}; rename one", place,
                               found[0] + 1, found[1] + 1, in_quotes(name)));
    } else if (std::ranges::find(columns, found[0]) != columns.end()) {
      mistakes.add(fmt::format("{}: column {} stands for both {} and another name", place,
                               found[0] + 1, in_quotes(name)));
    } else {
      columns.push_back(found[0]);
    }
  }
  mistakes.throw_if_any();
  return columns;
}

void require_rows(const Table& table, std::string_view what) {
  if (table.rows.empty()) {
    throw InputError(
        fmt::format("{}: there are no {} below this header", table.place(table.header), what));
  }
}

void check_alignment(const Table& table, const Row& row, int number_column, Mistakes& mistakes) {
  const std::string_view next = row.at(number_column + 1);
  const bool is_cut_at_comma = table.grid->delimiter() == ',' && is_whole(row.at(number_column)) &&
                               is_whole(next) && is_digit(next.front());
  const int named = table.header.width() > 0 ? table.header.filled_width() : table.width();
  if (is_cut_at_comma && (row.filled_width() > named || row.width() > table.width())) {
    mistakes.add(fmt::format(
        "{}: the row has more cells than the header has names, and a comma may have cut a number "
        "in two; put such numbers in quotes, or use semicolons between cells",
        table.place(row)));
  } else if (row.filled_width() > table.width()) {
    mistakes.add(fmt::format("{}: the row has {} cells, but the header has {}", table.place(row),
                             row.filled_width(), table.width()));
  }
}

}  // namespace pathwise
