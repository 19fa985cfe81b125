#include "pathwise/run.hpp"

#include <tuple>

#include "base/json/json.hpp"
#include "base/text/printable.hpp"
#include "host/sweep/result_collector.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

std::optional<std::string> optional_text(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(text_in(json));
}

std::optional<Bound> bound_of(const Json& mean, const Json& se) {
  return mean.is_null() ? std::nullopt : std::optional(Bound{mean, se});
}

std::optional<Bound> bound_of(const Json& bound) {
  return bound_of(entry_of(bound, "mean"), entry_of(bound, "se"));
}

RunResult result_of(const Json& run) {
  const Json& best = run["best"];
  RunResult result{.case_name = optional_text(run["case"]),
                   .lower = bound_of(best["lower"], best["lower_se"]),
                   .dual = bound_of(best["dual"], best["dual_se"]),
                   .gap = number_in(best["gap"])};
  if (!run["replication"].is_null()) {
    result.replication = run["replication"].get<int>();
  }
  for (const auto& entry : run["grid"].items()) {
    result.grid.emplace_back(entry.key(), grid_text(entry.value()));
  }
  for (const Json& method : run["methods"]) {
    result.methods.push_back({text_in(method["name"]), optional_text(method["error"]),
                              bound_of(method["lower"]), bound_of(method["lower_plain"]),
                              bound_of(method["dual"])});
  }
  return result;
}

}  // namespace

Results run_experiment(const Request& request) {
  Results results;
  const TextSink warn = [&](std::string_view message) {
    results.warnings.push_back(printable_lines(message));
  };
  LoadedExperiment experiment(request, warn);
  experiment.validate();
  ResultCollector collector(experiment, {.warn = warn,
                                         .fail = [](std::string_view /*message*/) {},
                                         .run_ended = [](const Json& /*run*/) {}});
  run_jobs(experiment, collector, {});
  std::ignore = collector.publish();

  results.ok = !collector.anything_failed();
  collector.runs().for_each(
      [&](std::string_view json) { results.runs.push_back(result_of(Json::parse(json))); });
  write_json(collector.runs(), true, [&](std::string_view text) { results.json += text; });
  return results;
}

}  // namespace pathwise
