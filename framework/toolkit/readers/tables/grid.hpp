// The cells of a CSV file or of a workbook's sheet, as text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace pathwise {

/// A view of a grid's row. Cells have lost their quotes and outer spaces.
class Row {
 public:
  Row() = default;
  Row(const char* text, const std::uint32_t* starts, int width, int line)
      : text_(text), starts_(starts), width_(width), line_(line) {}

  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] int width() const { return width_; }

  /// Empty outside the row.
  [[nodiscard]] std::string_view at(int column) const {
    if (column < 0 || column >= width_) {
      return "";
    }
    return {text_ + starts_[column], starts_[column + 1] - starts_[column]};
  }

  /// Up to the last cell that is not empty.
  [[nodiscard]] int filled_width() const;
  [[nodiscard]] std::vector<std::string> cells() const;

 private:
  const char* text_ = nullptr;
  const std::uint32_t* starts_ = nullptr;
  int width_ = 0;
  int line_ = 0;
};

/// Holds all text in one block, so that a million rows take few allocations.
class Grid {
 public:
  static constexpr int kMostColumns = 20'000;  ///< More than a spreadsheet has.

  /// `name` is what messages call it.
  explicit Grid(std::string name, char delimiter = ',')
      : name_(std::move(name)), delimiter_(delimiter) {}

  /// Throws InputError past the limits on a table's size.
  void add_cell(std::string_view cell, int line);

  /// A row of empty cells is dropped, unless it is to be kept.
  void end_row(int line, bool keep_if_blank = false);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] int size() const { return static_cast<int>(lines_.size()); }
  /// Of the row that is being added.
  [[nodiscard]] int open_width() const;

  /// Valid until the grid changes.
  Row operator[](int row) const {
    return {text_.data(), &starts_[firsts_[row]], firsts_[row + 1] - firsts_[row], lines_[row]};
  }

 private:
  std::string name_;
  char delimiter_;
  std::string text_;
  std::vector<std::uint32_t> starts_{0};  // By cell, and then the end.
  std::vector<int> firsts_{0};            // By row: its first cell. Likewise.
  std::vector<int> lines_;
  int cells_seen_ = 0;
};

}  // namespace pathwise
