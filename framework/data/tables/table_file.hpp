// Opens the data files that a setting names, whatever their format, and finds the table in each.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/text/text.hpp"
#include "data/files/workbook.hpp"
#include "data/tables/source.hpp"

namespace pathwise {

/// The bytes of the file with a given name.
using FileReader = std::function<std::string(const std::string& name)>;
std::string read_data_file(const std::string& name);

/// How much a row of the grid looks like the header that is wanted; 0 if not at all.
using HeaderScore = std::function<int(const Grid& grid, int row)>;

/// Every function throws InputError.
class TableFile {
 public:
  TableFile(const std::string& name, std::string bytes);

  /// Null for a workbook.
  [[nodiscard]] const Text* text() const { return workbook_ ? nullptr : &text_; }

  /// Empty for text, and for a hidden sheet.
  [[nodiscard]] std::vector<std::string> sheet_names() const;

  /// By the keys `sheet`, `separator` and `header_line`. Without them: under the row that scores
  /// best, with the separator that shows it, and in the sheet that is called `name` or else the
  /// only one with such a row. Empty if no row scores.
  std::optional<Table> find_table(const HeaderScore& score, const Source& source,
                                  const std::string& name);

  /// For a file in which find_table() finds nothing. `wanted` says what a header should have.
  [[nodiscard]] InputError no_header(std::string_view wanted) const;

 private:
  std::optional<Table> table_in_text(const HeaderScore& score, const Source& source);
  std::optional<Table> table_in_sheet(const HeaderScore& score, const Source& source, int sheet);

  Text text_;
  std::unique_ptr<Workbook> workbook_;
  std::map<int, std::shared_ptr<const Grid>> grids_;  // By separator, or by sheet.
};

/// Opens each file once, since commodities may share one.
class TableFiles {
 public:
  explicit TableFiles(FileReader read_file = read_data_file) : read_file_(std::move(read_file)) {}

  TableFile& operator[](const std::string& name);

 private:
  FileReader read_file_;
  std::map<std::string, TableFile> files_;
};

/// Adds a table's rows to the one of `tables` that has the same header, or else adds the table.
void join_table(Table table, std::vector<Table>& tables);

}  // namespace pathwise
