#include "host/run/text/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

// What is smaller than this share of a number is taken for rounding error.
constexpr double kRounding = 1e-10;

int exponent_of(double number) { return static_cast<int>(std::floor(std::log10(number))); }

// With thousands apart, and without the sign of a number that rounds to zero.
std::string fixed(double number, int decimals) {
  std::string digits = fmt::format("{:.{}f}", std::abs(number), decimals);
  const bool is_zero = digits.find_first_not_of("0.") == std::string::npos;
  for (std::size_t end = std::min(digits.find('.'), digits.size()); end > 3; end -= 3) {
    digits.insert(end - 3, ",");
  }
  return number < 0 && !is_zero ? "-" + digits : digits;
}

}  // namespace

MoneyFormat::MoneyFormat(const std::vector<MethodSummary>& methods) {
  constexpr double kNegligible = 1e-7;  // As a share of the largest bound.
  double largest = 0;
  std::vector<double> errors;
  for (const MethodSummary& method : methods) {
    for (const std::optional<Bound>& bound : {method.lower, method.lower_plain, method.dual}) {
      if (bound) {
        largest = std::max({largest, std::abs(bound->mean), bound->se});
        errors.push_back(bound->se);
      }
    }
  }
  double finest = largest;
  for (const double error : errors) {
    finest = error > kNegligible * largest ? std::min(finest, error) : finest;
  }
  if (largest > 0) {
    const int leading = exponent_of(largest);
    const int wanted = 1 - exponent_of(finest);
    decimals_ = std::max(0, std::clamp(wanted, 3 - leading, 7 - leading));
    scientific_ = leading < -5 || leading > 12;
  }
}

std::string MoneyFormat::operator()(double amount) const {
  const bool too_long = scientific_ || !(std::abs(amount) < 1e15);
  return too_long ? fmt::format("{:.4g}", amount) : fixed(amount, decimals_);
}

std::string MoneyFormat::operator()(const std::optional<Bound>& bound) const {
  return bound ? fmt::format("{} ({})", (*this)(bound->mean), (*this)(bound->se)) : "-";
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
