// runexp, from its command line to its exit status.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/sweep/jobs.hpp"

namespace pathwise {

enum ExitStatus { kDone = 0, kFailed = 1, kBadInput = 2 };

/// The parts of runexp that runexp-mpi replaces.
struct JobRunner {
  /// Computes all the jobs, or has other ranks compute them.
  std::function<void(LoadedExperiment&, JobSource&, const Progress&)> compute = run_jobs;
  int default_threads = 0;  ///< 0 means every core.
};

/// Runs the program and returns its exit status. It never throws.
int run_program(const std::vector<std::string>& arguments, const JobRunner& runner = {});

}  // namespace pathwise
