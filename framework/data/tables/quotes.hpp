// What the reader makes of the tables that a setting names: for each row, when it delivers and when
// it was quoted.
#pragma once

#include <deque>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "data/tables/schema.hpp"
#include "data/tables/source.hpp"

namespace pathwise {

/// What the user is told of a reading that succeeds.
struct Remarks {
  std::vector<std::string> notes;  ///< For --show and the results.
  std::vector<std::string> warnings;
  std::vector<Value> schemas;  ///< See Transcript::schema().

  void add(const Remarks& more);
  void warn(const InputError& warning) { warnings.emplace_back(warning.what()); }
};

struct TimedRow;

struct Quote {
  static constexpr Seconds kNoDate = std::numeric_limits<Seconds>::min();

  /// With a resolution, a span: of whole days, or of times, which have offsets if a clock is known.
  Period period;
  Seconds traded = kNoDate;  ///< The day.
  int row = 0;               ///< Counted through all the tables.
  Load load = Load::base;
  bool is_read = true;  ///< Else the row has a number, but no time that is understood.
  std::optional<bool> repeated_hour;  ///< The row's flag, if the table has those.
};

/// Numbers are read on demand, since most of a long file is not needed, and a fault there is none.
class Quotes {
 public:
  Quotes(Source from, Purpose use) : source(std::move(from)), purpose(use) {}

  /// The reader. It adds a table's rows as its schema says, without notes, totals and cash prices,
  /// and infers nothing. The horizon gives the calendar's clock, and what neither a row nor its
  /// trade date says, such as the decade of NGF5. `deliveries` are from read_times(). Throws
  /// InputError.
  void read(Series added, std::span<const TimedRow> deliveries, const Horizon& horizon);

  [[nodiscard]] const Series& series_of(int row) const { return series[part_of(row)]; }
  [[nodiscard]] const Row& cells_of(int row) const;
  [[nodiscard]] bool is_blank(int row) const;

  /// Before `scale`. Empty if the cell is blank. One that cannot be read is a mistake, and counts
  /// as 1.
  std::optional<double> number(int row, Mistakes& mistakes) const;

  /// A message that names the place and the row's time, and then the problem.
  template <typename... Args>
  InputError time_error(int row, fmt::format_string<Args...> problem, Args&&... args) const {
    return about_time(row, fmt::format(problem, std::forward<Args>(args)...));
  }

  /// The same with the row's number, or its trade date.
  [[nodiscard]] InputError number_error(int row, std::string_view problem) const;
  [[nodiscard]] InputError trade_date_error(int row, std::string_view problem) const;

  /// Such as `"Jan-25" on line 4`.
  [[nodiscard]] std::string name(int row) const;

  /// How to choose between two rows for one period. Empty if nothing tells them apart.
  [[nodiscard]] std::string advice_on_repeat(int row, int other) const;

  /// Throws InputError with those of `some` whose time is not understood.
  void require_read(std::span<const Quote> some) const;

  Source source;
  Purpose purpose;
  std::deque<Series> series;
  std::vector<Quote> all;  ///< In the order of the rows.
  Dating dating = Dating::dates;
  Remarks remarks;
  /// Warnings that matter only to a horizon that holds their moment.
  std::vector<std::pair<Seconds, std::string>> local_warnings;

 private:
  [[nodiscard]] int part_of(int row) const;
  [[nodiscard]] InputError about_time(int row, std::string_view problem) const;

  std::vector<int> firsts_{0};  // The first row of each series, and then the end.
};

}  // namespace pathwise
