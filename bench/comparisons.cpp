// How a comparison's time and memory grow with its runs.
#include <fmt/core.h>

#include "sections.hpp"

namespace pathwise::bench {

void comparisons(Bench& bench) {
  fmt::print(
      "| small runs, paired | 100 | 1,000 | ratio of time | target |\n|---|---|---|---|---|\n");
  for (const bool saves : {false, true}) {
    const auto time_runs = [&](int runs) {
      const test::TempFolder folder;
      test::Arguments command{
          test::runexp_file(), test::experiment("../tests/run/fixtures/small.toml"),
          fmt::format("--set=sweep={{replications={}, baseline='lsm', baseline_case='b', "
                      "cases={{a={{}}, b.asset.quantity=11}}}}",
                      runs / 2)};
      if (saves) {
        command.push_back("--out=" + folder.path().string());
      }
      // A repeat would only reuse what was saved.
      return time_process(command, saves ? 1 : bench.repeats);
    };
    const Timing few = time_runs(100);
    const Timing many = time_runs(1000);
    fmt::print("| {} | {:.2f} s, {:.3f} GB | {:.2f} s, {:.3f} GB | {:.1f} | {} |\n",
               saves ? "with `--out`" : "in the terminal", few.seconds, few.gigabytes, many.seconds,
               many.gigabytes, many.seconds / few.seconds,
               bench.target("11", many.seconds <= 11 * few.seconds));
  }
}

}  // namespace pathwise::bench
