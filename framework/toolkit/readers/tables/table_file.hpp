// Opens a data file, whatever its format, and finds the table in it.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "pathwise/value.hpp"
#include "toolkit/readers/tables/table.hpp"
#include "toolkit/readers/tables/workbook.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {

/// How much a row of the grid looks like the header that is wanted; 0 if not at all.
using HeaderScore = std::function<int(const Grid& grid, int row)>;

/// The bytes of the file with a given name.
using FileReader = std::function<std::string(const std::string& name)>;

std::string read_data_file(const std::string& name);

/// Every function throws InputError.
class TableFile {
 public:
  TableFile(const std::string& name, std::string bytes);

  /// Null for a workbook.
  [[nodiscard]] const Text* text() const { return workbook_ ? nullptr : &text_; }

  /// Empty for text.
  [[nodiscard]] std::vector<std::string> sheet_names() const;

  /// Under the row that scores best, with the delimiter that shows it. Empty if none scores.
  /// Without the setting `sheet`, a workbook gives the sheet that is called `name`, or else the
  /// only one with such a row.
  std::optional<Table> find_table(const HeaderScore& score, const Value* sheet,
                                  const std::string& name);

  /// For a file in which find_table() finds nothing. `wanted` says what a header should have.
  [[nodiscard]] InputError no_header(std::string_view wanted) const;

 private:
  std::optional<Table> table_in_text(const HeaderScore& score);
  std::optional<Table> table_in_sheet(const HeaderScore& score, int sheet);

  Text text_;
  std::unique_ptr<Workbook> workbook_;
  std::map<int, std::shared_ptr<const Grid>> grids_;  // By delimiter, or by sheet.
};

}  // namespace pathwise
