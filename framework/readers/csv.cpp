#include "readers/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "readers/csv_rows.hpp"
#include "readers/numbers.hpp"

namespace pathwise {
namespace {

// The comma is last, so that a table of one column may have decimal commas.
constexpr std::array kDelimiters{';', '\t', '|', ','};
constexpr int kRowsToFindHeader = 200;
constexpr std::size_t kLongestHeader = 200;

// "Name ($/t)", "name [USD]", "name $/t" and "Name price" are all "name".
std::string without_unit(std::string_view header) {
  header = trimmed(header.substr(0, header.find_first_of("([")));
  const std::size_t space = header.find_last_of(" _");
  if (space != std::string_view::npos && is_unit(header.substr(space + 1))) {
    header = header.substr(0, space);
  }
  std::string word = folded(header);
  if (word.ends_with("price")) {
    word.resize(word.size() - 5);
  }
  return word;
}

// Each header in three spellings, from the strictest to the loosest.
class HeaderIndex {
 public:
  explicit HeaderIndex(const Row& header) {
    for (const std::string& cell : header.cells) {
      const std::string start = cell.substr(0, kLongestHeader);
      spellings_.push_back({start, folded(start), without_unit(start)});
    }
  }

  [[nodiscard]] std::vector<int> find(std::string_view name) const {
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

  [[nodiscard]] int count(const std::vector<std::string>& names) const {
    return std::ranges::count_if(names, [&](const auto& name) { return !find(name).empty(); });
  }

 private:
  std::vector<std::array<std::string, 3>> spellings_;
};

struct Candidate {
  char delimiter = ',';
  int line = 0;
  std::tuple<int, bool, bool> score;  // The names it has; it has a hint; it has no number.
  std::size_t width = 0;
};

bool has_number(const Row& row) { return std::ranges::any_of(row.cells, is_number); }

// A title can look like a header. Of equal candidates, the last one before the numbers is taken.
Candidate best_header(const Text& text, char delimiter, const std::vector<std::string>& names,
                      const std::vector<std::string>& hints) {
  Candidate best;
  bool numbers_since_best = false;
  RowReader reader(text, delimiter);
  for (int count = 0; count < kRowsToFindHeader; ++count) {
    const std::optional<Row> row = reader.next();
    if (!row) {
      break;
    }
    const HeaderIndex index(*row);
    const int found = index.count(names);
    const std::tuple score(found, found > 0 && index.count(hints) > 0,
                           found > 0 && !has_number(*row));
    if (found > 0 && (score > best.score || (score == best.score && !numbers_since_best))) {
      best = {delimiter, row->line, score, row->cells.size()};
      numbers_since_best = false;
    } else if (best.line > 0 && !numbers_since_best) {
      numbers_since_best = has_number(*row);
    }
  }
  return best;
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

std::string Table::about(const Row& row, int column, std::string_view problem) const {
  const std::string_view cell = row.at(column);
  const std::string_view name = header.at(column);
  return fmt::format("{}: column {} has {}, {}", place(row),
                     name.empty() ? std::to_string(column + 1) : in_quotes(name),
                     cell.empty() ? "an empty cell" : in_quotes(cell), problem);
}

std::vector<int> columns_named(const Row& header, std::string_view name) {
  return HeaderIndex(header).find(name);
}

std::optional<Table> read_table(const Text& text, const std::vector<std::string>& names,
                                const std::vector<std::string>& hints) {
  Candidate best;
  for (const char delimiter : kDelimiters) {
    // With a delimiter that the file lacks, each line is one cell: that is tried once.
    if (delimiter == kDelimiters[0] || text.content.find(delimiter) != std::string::npos) {
      const Candidate candidate = best_header(text, delimiter, names, hints);
      if (std::tie(candidate.score, candidate.width) > std::tie(best.score, best.width)) {
        best = candidate;
      }
    }
  }
  if (best.line == 0) {
    return std::nullopt;
  }
  Table table{.file = text.name, .delimiter = best.delimiter};
  RowReader reader(text, best.delimiter);
  while (std::optional<Row> row = reader.next()) {
    if (row->line == best.line) {
      table.header = std::move(*row);
    } else if (row->line > best.line && !is_comment(*row)) {
      table.rows.push_back(std::move(*row));
    }
  }
  return table;
}

std::vector<int> require_columns(const Table& table, const std::vector<std::string>& names) {
  const std::string place = table.place(table.header);
  const HeaderIndex index(table.header);
  Mistakes mistakes;
  std::vector<int> columns;
  for (const std::string& name : names) {
    const std::vector<int> found = index.find(name);
    if (found.empty()) {
      mistakes.add(fmt::format("{}: no column is headed {}; the headers are {}", place,
                               in_quotes(name), quoted_list(table.header.cells)));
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

InputError no_header(const Text& text, const std::vector<std::string>& names) {
  const std::string_view content = trimmed(text.content);
  if (content.empty()) {
    return InputError{text.name + ": the file is empty"};
  }
  return InputError{fmt::format(
      "{}: no row has the headers {}, set apart by commas, semicolons or tabs; the file begins {}",
      text.name, quoted_list(names), in_quotes(content.substr(0, content.find('\n'))))};
}

void check_alignment(const Table& table, const Row& row, const std::vector<int>& columns,
                     Mistakes& mistakes) {
  const auto filled = [](const Row& of) {
    const auto is_filled = [](const std::string& cell) { return !cell.empty(); };
    return std::find_if(of.cells.rbegin(), of.cells.rend(), is_filled).base() - of.cells.begin();
  };
  const auto is_cut_at_comma = [&](int column) {
    const std::string_view next = row.at(column + 1);
    return is_whole(row.at(column)) && is_whole(next) && is_digit(next.front());
  };
  const std::ptrdiff_t width = std::ssize(table.header.cells);
  const bool is_wider = filled(row) > filled(table.header) || std::ssize(row.cells) > width;
  if (is_wider && table.delimiter == ',' && std::ranges::any_of(columns, is_cut_at_comma)) {
    mistakes.add(fmt::format(
        "{}: the row has more cells than the header has names, and a comma may have cut a number "
        "in two; put such numbers in quotes, or use semicolons between cells",
        table.place(row)));
  } else if (filled(row) > width) {
    mistakes.add(fmt::format("{}: the row has {} cells, but the header has {}", table.place(row),
                             filled(row), width));
  }
}

}  // namespace pathwise
