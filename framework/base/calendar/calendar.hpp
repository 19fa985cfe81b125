// The horizon that [simulation] gives, by a count of stages or by dates.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pathwise/calendar.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// Enough for a year in steps of five minutes.
inline constexpr int kMostStages = 110'000;

/// What `step` may be.
std::vector<std::string> step_names();

/// Gives the checked table its `stages` and `stages_per_year`, where other keys imply them. Null
/// without `start`; with `end`, it is an EndDate too. Throws InputError.
std::shared_ptr<const Calendar> settle_horizon(Value& simulation);

}  // namespace pathwise
