// runexp, from its command line to its exit status.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/sweep/jobs.hpp"

namespace pathwise {

enum ExitStatus { kDone = 0, kFailed = 1, kBadInput = 2 };

/// What runexp-mpi does otherwise than runexp.
struct JobRunner {
  /// Sees to it that the jobs get done.
  std::function<void(LoadedExperiment&, JobSource&, const Progress&)> compute = work;
  int default_threads = 0;  ///< 0 means every core.
};

/// Throws nothing.
int run_program(const std::vector<std::string>& arguments, const JobRunner& runner = {});

}  // namespace pathwise
