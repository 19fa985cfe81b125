#include "toolkit/readers/tables/table_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "toolkit/readers/tables/delimited.hpp"

namespace pathwise {
namespace {

// The comma is last, so that a table of one column may have decimal commas.
constexpr std::array kDelimiters{';', '\t', '|', ','};
constexpr int kRowsToFindHeader = 200;

struct Header {
  int row = 0;
  int score = 0;
  int width = 0;
};

// A title can look like a header. Of equal candidates, the last one before the numbers is taken.
Header best_header(const Grid& grid, const HeaderScore& score_of) {
  Header best;
  bool numbers_since_best = false;
  for (int row = 0; row < std::min(grid.size(), kRowsToFindHeader); ++row) {
    const int score = score_of(grid, row);
    if (score > best.score || (score > 0 && score == best.score && !numbers_since_best)) {
      best = {row, score, grid[row].width()};
      numbers_since_best = false;
    } else if (best.score > 0 && !numbers_since_best) {
      numbers_since_best = has_price(grid[row]);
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
  std::vector<std::string> names(workbook_ ? workbook_->sheets().size() : 0);
  if (workbook_) {
    std::ranges::transform(workbook_->sheets(), names.begin(), &Workbook::Sheet::name);
  }
  return names;
}

std::optional<Table> TableFile::find_table(const HeaderScore& score, const Value* sheet,
                                           const std::string& name) {
  if (!workbook_) {
    if (sheet != nullptr) {
      throw sheet->error(fmt::format("is given, but {} is text and not a workbook", text_.name));
    }
    return table_in_text(score);
  }
  const std::vector<Workbook::Sheet>& sheets = workbook_->sheets();
  const std::vector<std::string> names = sheet_names();
  if (sheet != nullptr) {
    return table_in_sheet(score, sheet_named(*sheet, names, text_.name));
  }
  if (const std::vector<int> named = NameIndex(names).find(name); named.size() == 1) {
    return table_in_sheet(score, named[0]);
  }
  std::optional<Table> table;
  std::vector<std::string> candidates;
  for (int index = 0; std::cmp_less(index, sheets.size()); ++index) {
    std::optional<Table> found = sheets[index].hidden ? std::nullopt : table_in_sheet(score, index);
    if (found && (sheets.size() == 1 || std::ranges::any_of(found->rows, has_price))) {
      table = std::move(found);
      candidates.push_back(names[index]);
    }
  }
  if (candidates.size() > 1) {
    throw InputError(fmt::format(
        "{}: the sheets {} each hold a table; choose one, as in {{ file = ..., sheet = {} }}",
        text_.name, quoted_list(candidates), in_quotes(candidates[0])));
  }
  return table;
}

std::optional<Table> TableFile::table_in_text(const HeaderScore& score) {
  Header best;
  char chosen = 0;
  for (const char delimiter : kDelimiters) {
    // With a delimiter that the file lacks, each line is one cell: that is tried once.
    if (delimiter == kDelimiters[0] || text_.content.find(delimiter) != std::string::npos) {
      const Header header = best_header(split_text(text_, delimiter, kRowsToFindHeader + 1), score);
      if (std::tie(header.score, header.width) > std::tie(best.score, best.width)) {
        best = header;
        chosen = delimiter;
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

std::optional<Table> TableFile::table_in_sheet(const HeaderScore& score, int sheet) {
  std::shared_ptr<const Grid>& grid = grids_[sheet];
  if (!grid) {
    grid = std::make_shared<Grid>(workbook_->read(workbook_->sheets()[sheet]));
  }
  const Header header = best_header(*grid, score);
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

}  // namespace pathwise
