// Formats numbers for people to read.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/algebra/estimate.hpp"

namespace pathwise {

enum class Rounding { nearest, down, up };

/// Rounds to the second digit of the standard error, and to at most eight significant digits.
std::string format_amount(double amount, double se, Rounding rounding = Rounding::nearest);

/// Rounds to the second digit of `precision`, which is positive.
std::string format_to_precision(double amount, double precision);

/// Whether the standard error is zero, or too small to affect the digits that are shown.
bool is_exact(const Estimate& bound);

/// Formats the standard error to the same decimal place as the mean.
std::string format_error(const Estimate& bound);

/// Such as "18.490 (0.021)", "4.5 (0)" or "-".
std::string format_bound(const std::optional<Estimate>& bound);

/// Like format_bound(), but only to the first digit of the error and at most three of the mean,
/// such as "14.5 (0.2)". The error is rounded up.
std::string format_briefly(const Estimate& estimate);

/// Rounds to at most `digits` significant digits.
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
