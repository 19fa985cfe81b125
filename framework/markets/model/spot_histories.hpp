// A market's spot histories: loaded, cut off at the start, checked, and joined with its futures.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "data/history/history.hpp"
#include "markets/spot/series.hpp"

namespace pathwise {

/// The spot history of each commodity that has one. If a price is not positive and `dynamics`
/// leaves its commodity out, this makes it normal in `options`. Throws InputError.
std::vector<SpotHistory> spot_histories_up_to_start(const Setup& setup, Value& options);

/// `futures` is the same commodity's history, or null. The series begins no earlier than it does.
/// Throws InputError.
SpotSeries spot_series(const Setup& setup, const Value& options, SpotHistory history,
                       const History* futures);

}  // namespace pathwise
