// The backtests of a sweep, gathered over its starts.
#pragma once

#include "base/json/json.hpp"

namespace pathwise {

/// A method's backtest_fields(). It is null if the method has no backtest.
Json backtest_sums(const Json& run, const Json& method);

/// Groups the entries of `summary`, from summarise(), that have backtests and differ only in their
/// start. Cases are taken for such starts unless two of them begin together.
///
/// Each group has the `case` and `grid` that its `entries` share, and `methods`. Those have a
/// `name`, the number of `starts`, and the mean and standard error of each of backtest_fields() and
/// of `difference`, which is the total less the promise.
Json backtests_over_starts(const Json& summary);

}  // namespace pathwise
