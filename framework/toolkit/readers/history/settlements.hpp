// The prices of a history, each with its trade date and its delivery, whatever the layout.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/table_cells.hpp"

namespace pathwise {

/// Keeps only the window, so that no other price is ever read. As QuoteCells, its rows are the
/// entries.
class Settlements final : public QuoteCells {
 public:
  struct Entry {
    Seconds date = 0;
    Period delivery;
    int part = 0;
    int row = 0;  ///< In that part's table.
  };

  /// The window has the days from `first` to `last`.
  Settlements(const Source& source, Seconds first, Seconds last)
      : source_(source), first_(first), last_(last) {}

  [[nodiscard]] const Source& source() const { return source_; }
  [[nodiscard]] Seconds first() const { return first_; }
  [[nodiscard]] Seconds last() const { return last_; }

  /// The table that later entries are rows of. Messages about a delivery name `columns`, and
  /// add its month unless those spell it.
  const Series& open(Series series, std::vector<int> columns, bool spell_delivery);

  /// Whether the window has that trade date. Call it for every date, for require_any().
  bool takes(Seconds date);
  void add(Seconds date, const Period& delivery, int row);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// Throws InputError, with the dates that there are, if the window has no entry.
  void require_any() const;

  std::optional<double> price(int row, Mistakes& mistakes) const override;
  [[nodiscard]] std::string about_time(int row, std::string_view problem) const override;
  [[nodiscard]] std::string about_price(int row, std::string_view problem) const override;
  [[nodiscard]] std::string name(int row) const override;
  [[nodiscard]] std::string advice(std::string_view key, std::string_view value) const override;
  [[nodiscard]] std::string advice_on_repeat(int row, int other) const override;

 private:
  [[nodiscard]] const TableCells& cells_of(int entry) const { return cells_[entries_[entry].part]; }

  const Source& source_;
  Seconds first_;
  Seconds last_;
  std::deque<Series> series_;
  std::deque<TableCells> cells_;
  std::vector<Entry> entries_;
  bool spells_delivery_ = true;
  std::optional<Seconds> earliest_;  // Of all trade dates, in the window or not.
  std::optional<Seconds> latest_;
};

}  // namespace pathwise
