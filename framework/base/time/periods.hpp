// The spellings of delivery periods: quarters, seasons, years, ranges and contracts' codes. To add
// one, start with the tables at the top of periods.cpp. Plain dates are in dates.hpp.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/time/dates.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// How a column writes its dates. One cell cannot show this, so it is inferred for the column.
struct DateDialect {
  FieldOrder order = FieldOrder::year_month_day;
  bool takes_numbers = false;     ///< 202501 and 45658 are dates, and not amounts.
  bool has_bare_codes = false;    ///< Q1, H1 and M25 are contracts for August, March and June.
  bool counts_from_1904 = false;  ///< See Grid::Origin.
};

/// A cell that names a period, and perhaps a product, as "TTF Base Q1-25" does.
struct PeriodLabel {
  Period period;
  std::string_view product;  ///< The rest of the cell, such as NG or "TTF Base".
  /// Whether the cell is a futures code, such as NGF25.
  bool is_code = false;
};

/// Takes what read_date() does, and Q1-25, 2025Q1, H1 25, Sum-25, Win 25/26, Cal-26, 2025-W03,
/// Nov25-Mar26, NGF25, C H5 Comdty and the like.
std::optional<PeriodLabel> read_period_label(std::string_view cell, const DateDialect& dialect);

/// The contract that a file is named after, as in H2013.csv, CME_CH2013.csv or ngf23_daily.csv.
std::optional<PeriodLabel> contract_in_file_name(std::string_view name);

/// The period from the beginning of `first` to the end of `last`. Empty if they differ in kind, as
/// a date and a month do. Its end may be before its beginning.
std::optional<Period> range_of(Period first, Period last);

/// Whether the cell can be read as a date or a period, in any way.
bool is_period(std::string_view cell, bool takes_numbers);

/// Whether the cell is a futures code without a product and with no other meaning, such as F25.
bool is_bare_code(std::string_view cell);

/// Reads a period in a setting, where no column shows the order of day and month. Throws InputError
/// about `setting` unless the text has exactly one complete reading. `expected` describes valid
/// input for that message.
Period read_setting_period(std::string_view text, const Value& setting, std::string_view expected);

}  // namespace pathwise
