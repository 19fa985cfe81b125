#include "pathwise/run.hpp"

#include "base/text/printable.hpp"
#include "host/results/json.hpp"
#include "host/sweep/ledger.hpp"

namespace pathwise {
namespace {

RunResult result_of(const RunSummary& run) {
  const Best best = best_of(run.methods);
  RunResult result{.case_name = run.case_name,
                   .methods = {run.methods.begin(), run.methods.end()},
                   .lower = best.lower != nullptr ? best.lower->lower : std::nullopt,
                   .dual = best.dual != nullptr ? best.dual->dual : std::nullopt,
                   .gap = best.gap};
  for (const GridEntry& entry : run.grid) {
    result.grid.emplace_back(entry.key, entry.value);
  }
  return result;
}

}  // namespace

Results run_experiment(const Request& request) {
  Results results;
  const Sink warn = [&](std::string_view message) {
    results.warnings.push_back(printable_lines(message));
  };
  Study study(request, warn);
  study.validate();
  Ledger ledger(study, {.warn = warn,
                        .fail = [](std::string_view /*message*/) {},
                        .run_ended = [](const RunSummary& /*run*/) {}});
  work(study, ledger, {});
  std::ignore = ledger.publish();

  results.ok = !ledger.anything_failed();
  ledger.runs().for_each(
      [&](std::string_view json) { results.runs.push_back(result_of(read_run(json))); });
  write_json(ledger.runs(), true, [&](std::string_view text) { results.json += text; });
  return results;
}

}  // namespace pathwise
