// Collects the valuations that one run needs for its model risk.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/json/json_fwd.hpp"
#include "host/sweep/jobs.hpp"
#include "output/folder/folder.hpp"

namespace pathwise {

class VariantResults {
 public:
  VariantResults() = default;
  /// Takes what `folder` has saved, and saves there what arrives. `folder` may be null.
  VariantResults(const PreparedRun& run, const ResultsFolder* folder);

  /// A job for each variant that lacks a result.
  [[nodiscard]] std::vector<Job> missing_jobs() const;
  [[nodiscard]] bool is_complete() const { return missing_ == 0; }
  [[nodiscard]] int reused() const { return reused_; }

  void add(const MethodOutcome& outcome);

  /// The run's `model_risk`. It is null unless there are variants, and all are in.
  [[nodiscard]] Json json(const RunHeader& run) const;

 private:
  struct Valuation {
    Job::Task task;
    std::string outcome;  // Empty until it is in.
  };

  int run_ = 0;
  const ResultsFolder* folder_ = nullptr;
  std::vector<NamedVariant> variants_;
  std::vector<std::vector<Valuation>> valuations_;  // By variant.
  int missing_ = 0;
  int reused_ = 0;
};

}  // namespace pathwise
