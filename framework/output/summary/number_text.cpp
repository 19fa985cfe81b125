#include "output/summary/number_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

// A relative gap below this is treated as rounding error.
constexpr double kRounding = 1e-10;

int exponent_of(double number) { return static_cast<int>(std::floor(std::log10(number))); }

// Formats with commas between thousands, and without the sign of a number that rounds to zero.
std::string fixed(double number, int decimals) {
  std::string digits = fmt::format("{:.{}f}", std::abs(number), decimals);
  const bool is_zero = digits.find_first_not_of("0.") == std::string::npos;
  for (std::size_t end = std::min(digits.find('.'), digits.size()); end > 3; end -= 3) {
    digits.insert(end - 3, ",");
  }
  return number < 0 && !is_zero ? "-" + digits : digits;
}

constexpr int kMaxDigits = 8;

/// The power of ten of a number's last digit, if it is shown to `digits` significant digits.
int last_digit_exponent(double number, int digits) {
  return number != 0 && std::isfinite(number) ? exponent_of(std::abs(number)) - digits + 1 : 0;
}

/// The power of ten of the last digit that is shown of a bound that is not exact.
int bound_exponent(const Estimate& bound) {
  const int place = last_digit_exponent(bound.se, 2);
  return bound.mean != 0 ? std::max(place, last_digit_exponent(bound.mean, kMaxDigits)) : place;
}

std::string round_to_exponent(double number, int place, Rounding rounding) {
  constexpr double kSlack = 1e-4;  // So that 0.3 is not rounded up to 0.30000001.
  const double unit = std::pow(10.0, place);
  const double count = rounding == Rounding::down ? std::floor(number / unit + kSlack)
                       : rounding == Rounding::up ? std::ceil(number / unit - kSlack)
                                                  : std::round(number / unit);
  const double rounded = count * unit;
  const double size = std::max(std::abs(rounded), unit);
  if (size >= 1e-7 && size < 1e15) {
    return fixed(rounded, std::max(-place, 0));
  }
  return count == 0 ? "0" : fmt::format("{:.{}g}", rounded, kMaxDigits);
}

std::string without_trailing_zeros(std::string text) {
  if (text.find('.') != std::string::npos && text.find('e') == std::string::npos) {
    text.erase(text.find_last_not_of('0') + 1);
    text.erase(text.size() - (text.back() == '.' ? 1 : 0));
  }
  return text;
}

}  // namespace

bool is_exact(const Estimate& bound) {
  return bound.se <=
         (bound.mean != 0 ? std::pow(10.0, last_digit_exponent(bound.mean, kMaxDigits)) : 0);
}

std::string format_amount(double amount, double se, Rounding rounding) {
  return is_exact({amount, se}) ? format_digits(amount, kMaxDigits)
                                : round_to_exponent(amount, bound_exponent({amount, se}), rounding);
}

std::string format_to_precision(double amount, double precision) {
  return round_to_exponent(amount, last_digit_exponent(precision, 2), Rounding::nearest);
}

std::string format_error(const Estimate& bound) {
  return is_exact(bound) ? "0"
                         : round_to_exponent(bound.se, bound_exponent(bound), Rounding::nearest);
}

std::string format_bound(const std::optional<Estimate>& bound) {
  return bound ? fmt::format("{} ({})", format_amount(bound->mean, bound->se), format_error(*bound))
               : "-";
}

std::string format_briefly(const Estimate& estimate) {
  const auto [mean, se] = estimate;
  if (se == 0) {
    return format_digits(mean, 3) + " (0)";
  }
  const int place =
      std::max(last_digit_exponent(std::max(std::abs(mean), se), 3), last_digit_exponent(se, 1));
  return fmt::format("{} ({})", round_to_exponent(mean, place, Rounding::nearest),
                     round_to_exponent(se, place, Rounding::up));
}

std::string format_digits(double number, int digits) {
  return without_trailing_zeros(
      round_to_exponent(number, last_digit_exponent(number, digits), Rounding::nearest));
}

std::string format_count(std::int64_t count) { return fixed(static_cast<double>(count), 0); }

std::string counted(std::int64_t count, const std::string& noun) {
  return fmt::format("{} {}{}", format_count(count), noun, count == 1 ? "" : "s");
}

std::string format_gap(const std::optional<double>& gap) {
  if (!gap) {
    return "-";
  }
  if (std::abs(*gap) < kRounding) {
    return "0.00%";
  }
  const double percent = 100 * *gap;
  const double size = std::abs(percent);
  return (size < 1e4 ? fixed(percent, std::max(2, 1 - exponent_of(size)))
                     : fmt::format("{:.1e}", percent)) +
         "%";
}

std::string format_seconds(double seconds) {
  if (seconds >= 1000) {
    return fmt::format("{:.0f} min", seconds / 60);
  }
  return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 1);
}

}  // namespace pathwise
