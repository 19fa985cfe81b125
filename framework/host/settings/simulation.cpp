#include "host/settings/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/calendar/calendar.hpp"
#include "base/machine/files.hpp"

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
      Option::integer("evaluation_seed", "Chooses the evaluation paths alone; `seed` if left out.")
          .between(0, 0x1p63)
          .optional(),
      Option::number("accuracy",
                     "The widest interval wanted, with two standard errors at each end, as a share "
                     "of the value. Paths, nodes and effort that are left out are chosen to suit.")
          .between(1e-8, 0.5)
          .optional(),
      Option::number("time_limit",
                     "The seconds that each method may spend. It takes fewer iterations, paths "
                     "and nodes if it must.")
          .above(0)
          .optional(),
      Option::list("checkpoints", "When to measure the bounds of a fit that is still going on.",
                   Option::number("", "Seconds of fitting.").above(0))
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

MeasurementPlan measurement_plan(const Value& simulation) {
  const Value* evaluation_seed = simulation.find("evaluation_seed");
  MeasurementPlan plan{.evaluation_paths = simulation["evaluation_paths"].as_int()};
  plan.training_seed = simulation["seed"].integer;
  plan.evaluation_seed = evaluation_seed != nullptr ? evaluation_seed->integer : plan.training_seed;
  if (const Value* accuracy = simulation.find("accuracy")) {
    plan.accuracy = accuracy->number;
  }
  if (const Value* limit = simulation.find("time_limit")) {
    plan.time_limit = limit->number;
  }
  if (const Value* checkpoints = simulation.find("checkpoints")) {
    plan.checkpoints.resize(checkpoints->items.size());
    std::ranges::transform(checkpoints->items, plan.checkpoints.begin(), &Value::number);
    std::ranges::sort(plan.checkpoints);
  }
  return plan;
}

// Adding the replication's number to a seed would give the paths of another seed's replication. The
// new seed has 48 bits, so that any reader of JSON keeps all its digits.
void reseed(Value& simulation, int replication) {
  for (Value& entry : simulation.items) {
    if (replication > 1 && (entry.name == "seed" || entry.name == "evaluation_seed")) {
      const std::string hash = sha256_of_text(fmt::format("{} {}", entry.integer, replication));
      entry.integer = std::stoll(hash.substr(0, 12), nullptr, 16);
      entry.number = static_cast<double>(entry.integer);
    }
  }
}

}  // namespace pathwise
