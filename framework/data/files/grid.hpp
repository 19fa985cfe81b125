// The cells of a CSV file or of a workbook's sheet, as text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pathwise {

class Row;

/// Holds all text in one block, so that a million rows take few allocations.
class Grid {
 public:
  static constexpr int kMaxColumns = 20'000;  ///< More than a spreadsheet has.

  struct Origin {
    std::string name;               ///< What messages call it.
    char separator = 0;             ///< Between the cells of a CSV file; 0 for a workbook.
    std::string sheet;              ///< Empty for a CSV file.
    bool counts_from_1904 = false;  ///< Whether day numbers count from 1904 instead of 1900.
  };

  explicit Grid(Origin origin) : origin_(std::move(origin)) {}

  /// Throws InputError past the limits on a table's size.
  void add_cell(std::string_view cell, int line);

  /// A row of empty cells is dropped, unless it `is_quoted`: it begins with a cell in quotes.
  void end_row(int line, bool is_quoted = false);

  [[nodiscard]] const Origin& origin() const { return origin_; }
  [[nodiscard]] int size() const { return static_cast<int>(lines_.size()); }

  /// The number of cells so far in the row that is being added.
  [[nodiscard]] int current_row_width() const;

  Row operator[](int row) const;

 private:
  friend class Row;

  Origin origin_;
  std::string text_;
  std::vector<std::uint32_t> starts_{0};  // Where each cell starts in `text_`, and then the end.
  std::vector<int> firsts_{0};            // The index of each row's first cell, and then the end.
  std::vector<int> lines_;
  std::vector<bool> quoted_;
  int cells_seen_ = 0;
};

/// A view of a grid's row. Cells have lost their quotes and outer spaces.
class Row {
 public:
  Row() = default;
  Row(const Grid& grid, int index)
      : grid_(&grid), index_(index), width_(grid.firsts_[index + 1] - grid.firsts_[index]) {}

  [[nodiscard]] const Grid& grid() const { return *grid_; }
  [[nodiscard]] int index() const { return index_; }
  [[nodiscard]] int line() const { return grid_ != nullptr ? grid_->lines_[index_] : 0; }
  [[nodiscard]] bool is_quoted() const { return grid_->quoted_[index_]; }
  [[nodiscard]] int width() const { return width_; }

  /// Whether it is the same row of the same grid.
  bool operator==(const Row& other) const = default;

  /// The cell's text, or "" if the column is out of range.
  [[nodiscard]] std::string_view at(int column) const {
    if (column < 0 || column >= width_) {
      return "";
    }
    const std::uint32_t* start = &grid_->starts_[grid_->firsts_[index_] + column];
    return {grid_->text_.data() + start[0], start[1] - start[0]};
  }

  /// The number of cells, without empty ones at the end.
  [[nodiscard]] int filled_width() const;
  [[nodiscard]] std::vector<std::string> cells() const;

 private:
  const Grid* grid_ = nullptr;
  int index_ = 0;
  int width_ = 0;
};

inline Row Grid::operator[](int row) const { return {*this, row}; }

}  // namespace pathwise
