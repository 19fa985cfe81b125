// What a spot model adds to today's curve: the shape, and the fading of today's cash price.
#pragma once

#include "data/curves/quoted_curve.hpp"
#include "markets/spot/spot_model.hpp"

namespace pathwise {

/// Where no stage is quoted, the curve becomes the model's own. `cash` is the user's setting for
/// today's price; if it is null, the history's last price is today's. `setting` names the history.
/// Throws InputError.
Remarks shape_curve(Curve& curve, const SpotModel& model, const Horizon& horizon, const Value* cash,
                    const Value& setting);

}  // namespace pathwise
