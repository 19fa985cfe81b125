// The jobs of a sweep, and the outcomes that workers send back to the ResultCollector.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/sweep/loaded_experiment.hpp"
#include "studies/valuation/valuation_json.hpp"

namespace pathwise {

/// The methods of one run that have no result yet.
struct Job {
  struct Task {
    int method = 0;
    std::string fingerprint;
    std::string unfinished;  ///< The last unfinished outcome of an earlier attempt, if any.
  };

  int run = 0;
  int variant = 0;  ///< 0 for the run itself. From 1 on it counts the run's model_variants().
  std::vector<Task> tasks;
};

/// The result of one method, which may be a failure.
struct MethodOutcome {
  int run = 0;
  int variant = 0;
  int method = 0;
  bool bad_input = false;
  std::string json;
  /// Unless it is finished, `json` is only what its backtest needs to go on after a kill.
  bool is_finished = true;
};

class JobSource {
 public:
  virtual ~JobSource() = default;

  /// Empty when all runs have been handed out.
  virtual std::optional<Job> next_job() = 0;

  virtual void deliver(const MethodOutcome& outcome) = 0;
};

/// The names are empty if the run's settings could not be read, or lack that method.
MethodLabel method_label(const RunHeader& run, int method);

/// `subject` names the run and the method.
using Progress =
    std::function<void(std::string_view subject, std::string_view activity, double fraction)>;

/// Computes jobs until there are no more. Throws Interrupted, and whatever `source` throws.
void run_jobs(LoadedExperiment& experiment, JobSource& source, const Progress& progress);

}  // namespace pathwise
