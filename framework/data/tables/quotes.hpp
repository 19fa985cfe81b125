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

/// The notes and warnings for the user from a successful read.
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

  /// The delivery. If the schema has a resolution, this is a span of whole days or of times. Times
  /// have offsets from UTC if a clock is known.
  Period period;
  Seconds traded = kNoDate;  ///< The midnight that begins the trade date.
  int row = 0;               ///< Rows are numbered consecutively through all the tables.
  Load load = Load::base;
  bool has_delivery = true;  ///< False if the row has a number, but its time is not understood.
  std::optional<bool> repeated_hour;  ///< The row's daylight-saving flag, if the table has one.
};

/// The rows of a setting's tables. Numbers are parsed on demand, since most of a long file is not
/// needed, and a bad cell there should not be an error.
class Quotes {
 public:
  Quotes(Source from, Purpose use) : source(std::move(from)), purpose(use) {}

  /// Adds a table's rows as its schema says, without notes, totals and cash prices, and infers
  /// nothing. The horizon supplies the calendar's clock, and what neither a row nor its trade date
  /// says, such as the decade of NGF5. `deliveries` come from read_times(). Throws InputError.
  void read(TableWithSchema added, std::span<const TimedRow> deliveries, const Horizon& horizon);

  [[nodiscard]] const TableWithSchema& table_of(int row) const {
    return tables[table_index_of(row)];
  }
  [[nodiscard]] const Row& cells_of(int row) const;
  [[nodiscard]] bool is_blank(int row) const;

  /// The row's number before `scale` is applied, or nothing if the cell is blank. An unreadable
  /// cell is added to `mistakes`, and gives 1.
  std::optional<double> number(int row, Mistakes& mistakes) const;

  /// A message that names the place and the row's time, and then the problem.
  template <typename... Args>
  InputError time_error(int row, fmt::format_string<Args...> problem, Args&&... args) const {
    return make_time_error(row, fmt::format(problem, std::forward<Args>(args)...));
  }

  /// Like time_error(), but these quote the row's number or its trade date.
  [[nodiscard]] InputError number_error(int row, std::string_view problem) const;
  [[nodiscard]] InputError trade_date_error(int row, std::string_view problem) const;

  /// Names the row for messages, as in `"Jan-25" on line 4`.
  [[nodiscard]] std::string name(int row) const;

  /// How to choose between two rows for one period. Empty if nothing tells them apart.
  [[nodiscard]] std::string advice_on_repeat(int row, int other) const;

  /// Throws InputError listing the quotes in `some` whose time was not understood.
  void require_deliveries(std::span<const Quote> some) const;

  Source source;
  Purpose purpose;
  std::deque<TableWithSchema> tables;
  std::vector<Quote> all;  ///< In the order of the rows.
  DeliveryKind delivery_kind = DeliveryKind::dates;
  Remarks remarks;
  /// Warnings about one moment each, which are shown only if the horizon contains it.
  std::vector<std::pair<Seconds, std::string>> timed_warnings;

 private:
  [[nodiscard]] int table_index_of(int row) const;
  [[nodiscard]] InputError make_time_error(int row, std::string_view problem) const;

  std::vector<int> first_rows_{0};  // The first row of each table, and then the end.
};

}  // namespace pathwise
