// Numbers as people read them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/algebra/estimate.hpp"

namespace pathwise {

enum class Rounding { nearest, down, up };

/// To the second digit of its standard error, and to no more than eight of its own.
std::string format_amount(double amount, double se, Rounding rounding = Rounding::nearest);

/// To the second digit of `precision`, which is positive.
std::string format_to_precision(double amount, double precision);

/// Its error is zero, or lies beyond the digits that are shown.
bool is_exact(const Estimate& bound);

/// The standard error, to the same place as the mean.
std::string format_error(const Estimate& bound);

/// Such as "18.490 (0.021)", "4.5 (0)" or "-".
std::string format_bound(const std::optional<Estimate>& bound);

/// With at most so many significant digits.
std::string format_digits(double number, int digits);

/// Such as "70,000".
std::string format_count(std::int64_t count);

/// Such as "1 run" or "2,000 runs".
std::string counted(std::int64_t count, const std::string& noun);

/// Such as "6.95%" or "0.00012%", or "-".
std::string format_gap(const std::optional<double>& gap);

/// Such as "0.42 s" or "12 min".
std::string format_seconds(double seconds);

/// Such as "12 MWh". The unit may be empty.
inline std::string in_unit(const std::string& number, const std::string& unit) {
  return unit.empty() ? number : number + " " + unit;
}

}  // namespace pathwise
