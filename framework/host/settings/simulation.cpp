#include "host/settings/simulation.hpp"

#include "base/calendar/calendar.hpp"
#include "bounds/accuracy/method_builder.hpp"

namespace pathwise {

std::vector<Option> simulation_options() {
  // Rounded up to whole batches, a count of paths still fits an int.
  constexpr double kMaxPaths = 1e9;
  return {
      Option::integer("stages", "The number of decision dates; the first is today. Or give `end`.")
          .between(1, kMaxStages)
          .optional(),
      Option::number("stages_per_year", "How many stages make a year: 12, or as `step` says.")
          .between(0.01, kMaxStages)
          .optional(),
      Option::text("start", "Stage 0, which is today: a date, or a date and time with an offset.")
          .optional(),
      Option::text("end", "A date or a time in the last stage.").optional(),
      Option::text("step", "The length of a stage.", step_names()).optional(),
      Option::text("time_zone", "Whose clocks the dates follow, such as \"Europe/Berlin\".")
          .optional(),
      Option::integer("seed", "Chooses the random numbers.").between(0, 0x1p63).or_default(1),
      Option::number("accuracy",
                     "The widest interval wanted, with two standard errors at each end, as a share "
                     "of the value. Paths, nodes and effort that are left out are chosen to suit.")
          .between(1e-8, 0.5)
          .optional(),
      Option::number("time_limit",
                     "The seconds that each method may spend on reaching `accuracy`. It takes "
                     "fewer paths and nodes if it must.")
          .above(0)
          .optional(),
      Option::integer("training_paths", "The paths, or states, that each method is fitted on.")
          .between(1, kMaxPaths)
          .or_default(20'000),
      // A standard error needs two antithetic pairs.
      Option::integer("evaluation_paths",
                      "The fresh paths that the bounds are measured on, beside those in the tails.")
          .between(4, kMaxPaths)
          .or_default(50'000),
      Option::integer(
          "inventory_nodes",
          "The most inventories at which a stage's value is fitted; chosen if left out.")
          .between(2, kMaxInventoryNodes)
          .optional(),
  };
}

}  // namespace pathwise
