// Cells that number periods instead of dating them: 3, M+3, "Week 3", HE07, H7Q2, NG03.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace pathwise {

struct PeriodNumber {
  static constexpr double kUnknownUnit = -1;

  int number = 0;
  double per_year = 0;       ///< Such periods in a year; 0 for stages of any length.
  bool is_relative = false;  ///< It has a plus sign, so 0 is the present one.
};

/// A plain number has the unit that the header names.
std::optional<PeriodNumber> read_period_number(std::string_view cell, std::string_view header = "");

/// The number of an hour, or of a shorter part of the day. "13 - 14" is the 14th hour, and H2Q1 the
/// 5th quarter of an hour.
std::optional<int> read_slot(std::string_view cell);

/// The nearby number in a cell such as 3, CL03, "NG3 Comdty" or "Contract 3 ($/t)".
std::optional<int> nearby_number(std::string_view cell);

/// The cell without its nearby number and its unit, such as "CL" for CL03.
std::string nearby_stem(std::string_view cell);

}  // namespace pathwise
