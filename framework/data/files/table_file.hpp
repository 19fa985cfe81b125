// Opens the data files that a setting names, whatever their format, as grids of text.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "base/text/text.hpp"
#include "data/files/workbook.hpp"

namespace pathwise {

/// The bytes of the file with a given name.
using FileReader = std::function<std::string(const std::string& name)>;

inline std::string read_data_file(const std::string& name) {
  return read_bytes(name, kLargestDataFile);
}

struct TableFile {
  Text text;                           ///< Without content for a workbook.
  std::unique_ptr<Workbook> workbook;  ///< Null for text.
  std::map<int, std::shared_ptr<const Grid>> grids;

  /// The cells of a text file split at a separator, or of a workbook's sheet with a given index.
  /// The result is cached. Throws InputError.
  std::shared_ptr<const Grid> grid(int separator_or_sheet);
};

/// Opens each file once, since commodities may share one.
class TableFiles {
 public:
  explicit TableFiles(FileReader read_file = read_data_file) : read_file_(std::move(read_file)) {}

  /// Throws InputError.
  TableFile& operator[](const std::string& name);

 private:
  FileReader read_file_;
  std::map<std::string, TableFile> files_;
};

}  // namespace pathwise
