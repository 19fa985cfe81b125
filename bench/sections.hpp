// The parts of the benchmark. Each prints a table in Markdown.
#pragma once

#include <string>
#include <vector>

#include "support/runexp.hpp"

namespace pathwise::bench {

struct Timing;

struct Bench {
  int repeats = 3;
  double g = 0;          ///< Seconds.
  double peak = 0;       ///< Flops per second on one core.
  double bandwidth = 0;  ///< Bytes per second on one core.
  int missed = 0;        ///< Targets.

  /// A table's cell: the target, marked if it is not met.
  std::string target(const std::string& text, bool met) {
    missed += met ? 0 : 1;
    return met ? text : "**missed:** " + text;
  }
  /// The same for a time in G and a peak of memory.
  std::string within(const Timing& timing, double units, double gigabytes);
  /// A table's row: the run's time, memory and best gap, and that cell.
  void print_run(const std::string& name, const Timing& timing, const std::string& cell) const;
};

/// A whole process: the medians of its repeats, and what the last one printed.
struct Timing {
  double seconds = 0;
  double gigabytes = 0;
  test::Outcome outcome;
};

/// Throws unless the program ends with that status.
Timing time_process(const test::Arguments& command, int repeats, int status = 0);

/// `runexp --json` on one of experiments/. Each setting is a --set, or a flag if it starts with --.
Timing time_runexp(const std::string& file, const std::vector<std::string>& settings, int repeats);

void hot_kernels(Bench& bench);
void published_accuracy(Bench& bench);
void examples(Bench& bench);
void accuracy(Bench& bench);
void methods(Bench& bench);
void assets(Bench& bench);
void contracts(Bench& bench);
void markets(Bench& bench);
void threads(Bench& bench);
void scaling(Bench& bench);
void backends(Bench& bench);
void memory(Bench& bench);
void input(Bench& bench);
void history(Bench& bench);
void spot(Bench& bench);
void backtests(Bench& bench);
void comparisons(Bench& bench);
void peers(Bench& bench);

}  // namespace pathwise::bench
