// Fits one method of an experiment, and keeps its policy for questions.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "host/sweep/jobs.hpp"
#include "studies/decision/policy_query.hpp"

namespace pathwise {

class SingleFit {
 public:
  /// Throws InputError unless the experiment has one run with one method, and std::runtime_error if
  /// that gives no policy. It runs no backtest, and measures no model risk.
  SingleFit(std::unique_ptr<LoadedExperiment> experiment, const Progress& progress,
            const TextSink& warn);

  /// The policy's lower bound.
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] std::vector<std::string> commodities() const {
    return run_.wired->problem.prices->commodities();
  }
  [[nodiscard]] const PolicyQuery& policy() const { return *policy_; }

 private:
  std::unique_ptr<LoadedExperiment> experiment_;  // It keeps the plugins loaded.
  PreparedRun run_;
  double value_ = 0;
  std::optional<PolicyQuery> policy_;
};

}  // namespace pathwise
