// Checks for signs that a spot history cannot be trusted. They throw InputError with the dates.
// `setting` is the one that names the history's file.
#pragma once

#include "data/curves/quoted_curve.hpp"
#include "markets/spot/series.hpp"

namespace pathwise {

void check_length(const SpotHistory& history, const Value& setting);

/// Refuses long gaps, unless the setting has `interpolate`, and times of day without prices.
void check_gaps(const SpotHistory& history, const Value& setting);

/// Refuses a history whose last price cannot be today's: it is too old, or ends a day of zeros.
void check_reaches_start(const SpotHistory& history, const Horizon& horizon, const Value& setting);

/// Refuses prices that step to another size from one day to the next, and stay there. A step below
/// `least_factor` passes.
void check_one_unit(const SpotHistory& history, const Value& setting, double least_factor = 3);

/// Refuses a price that is out of all proportion to the others.
void check_no_absurd_price(const SpotHistory& history, const Value& setting);

/// Warns if the last price, which is today's, is stale.
Remarks warnings_on_last_price(const SpotHistory& history, const Horizon& horizon,
                               const Value& setting);

/// Refuses spot prices that seem to have another unit than the front contract's.
void check_unit_of_futures(const SpotSeries& series, const Value& setting);

/// Warns of what the horizon needs and the history does not show. It throws only if the curve,
/// which is not shaped yet, seems to have another unit.
Remarks remarks_on_use(const SpotSeries& series, const Curve& curve, const Horizon& horizon,
                       const Value& setting);

}  // namespace pathwise
