// How a calibration differs from the user's own when model risk is measured.
#pragma once

#include <span>
#include <vector>

#include "pathwise/calibration.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// Outside a study of model risk, the variant changes nothing.
ModelVariant variant_of(const Setup& setup);

/// How much each observation counts in the variant's resample, given their times in order. The
/// weights have a mean of 1, and are all 1 without a resample.
std::vector<double> resampling_weights(const ModelVariant& variant, std::span<const Seconds> times);

}  // namespace pathwise
