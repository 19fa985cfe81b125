// Reads the time of one row, as it is written.
#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>

#include "data/tables/schema.hpp"

namespace pathwise {

struct RowTime : Label {
  /// A stage, a month ahead, a nearby number, or the slot of the day that `period` is.
  int number = 0;
  int interval = 1;                   ///< Within that slot.
  std::optional<bool> repeated_hour;  ///< The row's flag, if the table has those.
};

class TimeReader {
 public:
  explicit TimeReader(TimeColumns columns) : columns_(std::move(columns)) {}

  /// Empty if a cell cannot be read.
  std::optional<RowTime> operator()(const Row& row);

 private:
  std::optional<Label> label_of(std::string_view cell);
  bool add_part(TimePart part, std::string_view cell, RowTime& time);

  TimeColumns columns_;
  // A long file repeats its labels, and reading one is slow.
  std::unordered_map<std::string_view, std::optional<Label>> known_;
};

/// To the nearest five minutes, if that is within a minute: a spreadsheet's times drift, and 23:59
/// stands for midnight.
Seconds rounded_time(Seconds time);

/// The day that a date with a time stands for. Exports often turn a local midnight into the
/// evening before in UTC.
struct NamedDay {
  enum class Doubt : std::uint8_t {
    none,
    assumed,  ///< It is late in UTC, and is taken for the next midnight.
    unclear,  ///< It may be the next midnight somewhere.
  };

  Seconds day = 0;
  Doubt doubt = Doubt::none;
};

/// `by_month` says that only the month matters.
NamedDay day_named(Seconds civil, std::optional<Seconds> offset, const Horizon& horizon,
                   bool by_month);

}  // namespace pathwise
