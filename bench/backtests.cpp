// The time and memory of a backtest on real prices.
#include <fmt/core.h>

#include <string>

#include "sections.hpp"

namespace pathwise::bench {

void backtests(Bench& bench) {
  if (!test::futures_data()) {
    fmt::print("Skipped: {}.\n", test::kNoFuturesData);
    return;
  }
  const std::string folder = *test::futures_data() / "..";
  const Timing lease = time_runexp("henry_hub_backtest.toml", {"--data-path=" + folder}, 1);
  fmt::print("| work | time | peak memory | target |\n|---|---|---|---|\n");
  fmt::print("| `henry_hub_backtest.toml` | {:.0f} s, {:.0f} G | {:.2f} GB | {} |\n", lease.seconds,
             lease.seconds / bench.g, lease.gigabytes, bench.within(lease, 120, 1));
}

}  // namespace pathwise::bench
