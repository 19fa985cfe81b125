// The horizon that [simulation] gives, by a count of stages or by dates.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pathwise/calendar.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// Enough for a year in steps of five minutes.
inline constexpr int kMaxStages = 110'000;

/// The values that `simulation.step` accepts.
std::vector<std::string> step_names();

/// Adds `stages` and `stages_per_year` to the checked [simulation] table where other keys imply
/// them, and returns the calendar. That is null without `start`. With `end`, the calendar also
/// implements EndDate. Throws InputError.
std::shared_ptr<const Calendar> resolve_horizon(Value& simulation);

}  // namespace pathwise
