// Numbers as people read them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "host/run/results/summary.hpp"

namespace pathwise {

/// Writes the amounts of one run with equal decimals: enough to show two digits of the smallest
/// standard error, but between four and eight digits of the largest bound.
class MoneyFormat {
 public:
  explicit MoneyFormat(const std::vector<MethodSummary>& methods);

  [[nodiscard]] std::string operator()(double amount) const;

  /// Such as "18.490 (0.021)", or "-".
  [[nodiscard]] std::string operator()(const std::optional<Bound>& bound) const;

 private:
  int decimals_ = 2;
  bool scientific_ = false;
};

/// Such as "70,000".
std::string format_count(std::int64_t count);

/// Such as "1 run" or "2,000 runs".
std::string counted(std::int64_t count, const std::string& noun);

/// Such as "6.95%" or "0.00012%", or "-".
std::string format_gap(const std::optional<double>& gap);

/// Such as "0.42 s" or "12 min".
std::string format_seconds(double seconds);

}  // namespace pathwise
