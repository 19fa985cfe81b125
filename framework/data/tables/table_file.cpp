#include "data/tables/table_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "base/text/toml_text.hpp"
#include "data/files/delimited.hpp"
#include "data/words/headers.hpp"

namespace pathwise {
namespace {

// The comma is last, so that a table of one column may have decimal commas.
constexpr std::array kSeparators{';', '\t', '|', ','};
constexpr int kRowsToFindHeader = 200;

struct Header {
  int row = 0;
  int score = 0;
  int width = 0;
};

// A title can look like a header. Of equal candidates, the last one before the numbers is taken.
Header best_header(const Grid& grid, const HeaderScore& score_of, const Value* line) {
  if (line != nullptr) {
    int row = 0;
    while (row < grid.size() && grid[row].line() < line->integer) {
      ++row;
    }
    const bool is_there =
        row < grid.size() && (line->integer == 0 || grid[row].line() == line->integer);
    return is_there
               ? Header{line->integer == 0 ? -1 : row, 1 + score_of(grid, row), grid[row].width()}
               : Header();
  }
  Header best;
  bool numbers_since_best = false;
  for (int row = 0; row < std::min(grid.size(), kRowsToFindHeader); ++row) {
    const int score = score_of(grid, row);
    if (score > best.score || (score > 0 && score == best.score && !numbers_since_best)) {
      best = {row, score, grid[row].width()};
      numbers_since_best = false;
    } else if (best.score > 0 && !numbers_since_best) {
      numbers_since_best = has_number(grid[row]);
    }
  }
  return best;
}

int sheet_named(const Value& setting, const std::vector<std::string>& names,
                const std::string& file) {
  const auto exact = std::ranges::find(names, setting.text);
  const std::vector<int> found = NameIndex(names).find(setting.text);
  if (exact != names.end()) {
    return static_cast<int>(exact - names.begin());
  }
  if (found.size() == 1) {
    return found[0];
  }
  if (setting.type != Value::Type::text && std::cmp_less_equal(setting.integer, names.size())) {
    return setting.as_int() - 1;
  }
  throw setting.error(
      fmt::format("names no sheet of {}, whose sheets are {}", file, quoted_list(names)));
}

}  // namespace

std::string read_data_file(const std::string& name) { return read_bytes(name, kLargestDataFile); }

TableFile::TableFile(const std::string& name, std::string bytes) : text_{.name = name} {
  if (bytes.starts_with("PK\x03\x04")) {
    workbook_ = std::make_unique<Workbook>(name, std::move(bytes));
  } else {
    text_ = decode(name, bytes);
  }
}

std::vector<std::string> TableFile::sheet_names() const {
  std::vector<std::string> names;
  for (const Workbook::Sheet& sheet :
       workbook_ ? workbook_->sheets() : std::vector<Workbook::Sheet>()) {
    names.push_back(sheet.hidden ? "" : sheet.name);
  }
  return names;
}

std::optional<Table> TableFile::find_table(const HeaderScore& score, const Source& source,
                                           const std::string& name) {
  const Value* sheet = source.find("sheet");
  if (!workbook_) {
    if (sheet != nullptr) {
      throw sheet->error(fmt::format("is given, but {} is text and not a workbook", text_.name));
    }
    return table_in_text(score, source);
  }
  const std::vector<Workbook::Sheet>& sheets = workbook_->sheets();
  std::vector<std::string> names(sheets.size());
  std::ranges::transform(sheets, names.begin(), &Workbook::Sheet::name);
  if (sheet != nullptr) {
    return table_in_sheet(score, source, sheet_named(*sheet, names, text_.name));
  }
  if (const std::vector<int> named = NameIndex(sheet_names()).find(name); named.size() == 1) {
    return table_in_sheet(score, source, named[0]);
  }
  std::optional<Table> table;
  std::vector<std::string> candidates;
  for (int index = 0; std::cmp_less(index, sheets.size()); ++index) {
    std::optional<Table> found =
        sheets[index].hidden ? std::nullopt : table_in_sheet(score, source, index);
    if (found && (sheets.size() == 1 || std::ranges::any_of(found->rows, has_number))) {
      table = std::move(found);
      candidates.push_back(names[index]);
    }
  }
  if (candidates.size() > 1) {
    throw InputError(fmt::format("{}: the sheets {} each hold a table; to take the first, {}",
                                 text_.name, quoted_list(candidates),
                                 source.advice("sheet", toml_string(candidates[0]))));
  }
  return table;
}

std::optional<Table> TableFile::table_in_text(const HeaderScore& score, const Source& source) {
  const Value* line = source.find("header_line");
  const std::string given = source.text("separator");
  Header best;
  char chosen = 0;
  for (const char separator : kSeparators) {
    // With a separator that the file lacks, each line is one cell: that is tried once.
    if (!given.empty()
            ? separator == given[0]
            : separator == kSeparators[0] || text_.content.find(separator) != std::string::npos) {
      const Header header = best_header(
          split_text(text_, separator,
                     std::max(kRowsToFindHeader, line != nullptr ? line->as_int() - 2 : 0) + 2),
          score, line);
      if (std::tie(header.score, header.width) > std::tie(best.score, best.width)) {
        best = header;
        chosen = separator;
      }
    }
  }
  if (best.score == 0) {
    return std::nullopt;
  }
  std::shared_ptr<const Grid>& grid = grids_[chosen];
  if (!grid) {
    grid = std::make_shared<Grid>(split_text(text_, chosen));
  }
  return Table(grid, best.row);
}

std::optional<Table> TableFile::table_in_sheet(const HeaderScore& score, const Source& source,
                                               int sheet) {
  std::shared_ptr<const Grid>& grid = grids_[sheet];
  if (!grid) {
    grid = std::make_shared<Grid>(workbook_->read(workbook_->sheets()[sheet]));
  }
  const Header header = best_header(*grid, score, source.find("header_line"));
  return header.score > 0 ? std::optional(Table(grid, header.row)) : std::nullopt;
}

InputError TableFile::no_header(std::string_view wanted) const {
  if (workbook_) {
    return InputError{fmt::format("{}: no row has the headers {}; {}", text_.name, wanted,
                                  workbook_->sheets().size() > 1
                                      ? "check the choice of \"sheet\", which a hidden one needs"
                                      : "is the sheet empty?")};
  }
  const std::string_view content = trimmed(text_.content);
  if (content.empty()) {
    return InputError{text_.name + ": the file is empty"};
  }
  return InputError{fmt::format(
      "{}: no row has the headers {}, set apart by commas, semicolons or tabs; the file begins {}",
      text_.name, wanted, in_quotes(content.substr(0, content.find('\n'))))};
}

TableFile& TableFiles::operator[](const std::string& name) {
  const auto known = files_.find(name);
  return (known != files_.end() ? known : files_.try_emplace(name, name, read_file_(name)).first)
      ->second;
}

void join_table(Table table, std::vector<Table>& tables) {
  const auto same = std::ranges::find_if(tables, [&](const Table& other) {
    return other.header.cells() == table.header.cells() && other.width() == table.width() &&
           other.origin().counts_from_1904 == table.origin().counts_from_1904;
  });
  if (same == tables.end()) {
    tables.push_back(std::move(table));
  } else {
    same->grids.push_back(table.grids[0]);
    same->rows.insert(same->rows.end(), table.rows.begin(), table.rows.end());
  }
}

}  // namespace pathwise
