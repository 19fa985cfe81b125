#include "data/files/table_file.hpp"

#include "data/files/delimited.hpp"

namespace pathwise {

std::shared_ptr<const Grid> TableFile::grid(int separator_or_sheet) {
  std::shared_ptr<const Grid>& known = grids[separator_or_sheet];
  if (!known) {
    known =
        std::make_shared<Grid>(workbook ? workbook->read(workbook->sheets()[separator_or_sheet])
                                        : split_text(text, static_cast<char>(separator_or_sheet)));
  }
  return known;
}

TableFile& TableFiles::operator[](const std::string& name) {
  if (!files_.contains(name)) {
    std::string bytes = read_file_(name);
    files_[name] = bytes.starts_with("PK\x03\x04")
                       ? TableFile{{name}, std::make_unique<Workbook>(name, std::move(bytes))}
                       : TableFile{decode(name, bytes)};
  }
  return files_[name];
}

}  // namespace pathwise
