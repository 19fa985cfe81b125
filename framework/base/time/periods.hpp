// The spellings of delivery periods: quarters, seasons, years, ranges and contracts' codes. To add
// one, start with the tables at the top of periods.cpp. Plain dates are in dates.hpp.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/time/dates.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// What a column as a whole decides.
struct Dialect {
  FieldOrder order = FieldOrder::year_month_day;
  bool takes_numbers = false;     ///< 202501 and 45658 are dates, and not amounts.
  bool has_bare_codes = false;    ///< Q1, H1 and M25 are contracts for August, March and June.
  bool counts_from_1904 = false;  ///< See Grid::Origin.
};

struct Label {
  Period period;
  std::string_view product;  ///< The rest of the cell, such as NG or "TTF Base".
  bool is_code = false;
};

/// Takes what read_date() does, and Q1-25, 2025Q1, H1 25, Sum-25, Win 25/26, Cal-26, 2025-W03,
/// Nov25-Mar26, NGF25, C H5 Comdty and the like.
std::optional<Label> read_label(std::string_view cell, const Dialect& dialect);

/// The contract that a file is named after, as in H2013.csv, CME_CH2013.csv or ngf23_daily.csv.
std::optional<Label> read_file_name(std::string_view name);

/// From the begin of one to the end of the other, if they are of one kind. It may run backwards.
std::optional<Period> range_of(Period first, Period last);

/// Whether the cell can be read as a date or a period, in any way.
bool is_period(std::string_view cell, bool takes_numbers);

/// Whether it is a code with no root that can be nothing else, such as F25.
bool is_bare_code(std::string_view cell);

/// A key or a value of the settings, which has no column to decide for it. Throws InputError about
/// `setting` unless it has one reading, which is complete. `wanted` says what it should be.
Period read_setting_period(std::string_view text, const Value& setting, std::string_view wanted);

}  // namespace pathwise
