// Reading and fitting eighteen years of three commodities.
#include <fmt/core.h>

#include <array>
#include <string>

#include "history/simulated.hpp"
#include "sections.hpp"

namespace pathwise::bench {
namespace {

constexpr std::array kNames{"crude", "gasoline", "heating_oil"};

void time_fits(Bench& bench, const std::string& files, const std::vector<std::string>& settings) {
  for (const std::string model : {"factor_loadings", "two_factor", "multi_factor"}) {
    test::Arguments command{test::runexp_file(), test::experiment("refinery.toml"), "--show",
                            "--set=simulation.start=2025-02-24",
                            "--set=prices={history_years=19, history_months=36}"};
    command.insert(command.end(), settings.begin(), settings.end());
    if (model != "factor_loadings") {
      command.push_back("--set=prices.plugin=" + model);
    }
    const Timing timing = time_process(command, bench.repeats);
    fmt::print(
        "| {} | `{}` | {:.2f} s, {:.1f} G | {:.2f} GB | {} |\n", files, model, timing.seconds,
        timing.seconds / bench.g, timing.gigabytes,
        bench.target("3 G, 0.5 GB", timing.seconds <= 3 * bench.g && timing.gigabytes <= 0.5));
  }
}

}  // namespace

void history(Bench& bench) {
  fmt::print("| files | model | time | peak memory | target |\n|---|---|---|---|---|\n");
  if (const auto folder = test::futures_data()) {
    time_fits(bench, "NYMEX, by nearby number", {"--data-path", *folder});
  }
  const test::TempFolder folder;
  const std::vector<test::Settlements> histories = test::simulate_history(
      {.factors = {{0, 0.2, 0}, {0, 0.3, 1}, {1, 0.2, 0}, {1, 0.4, 2}, {2, 0.2, 0}, {2, 0.5, 3}},
       .first = {2007, 1, 2},
       .last = {2025, 2, 24},
       .contracts = 36});
  std::vector<std::string> settings(kNames.size());
  for (std::size_t k = 0; k < kNames.size(); ++k) {
    settings[k] = fmt::format("--set=prices.history.{}={}", kNames[k],
                              folder.write(kNames[k], test::long_csv(histories[k])).string());
  }
  time_fits(bench, "simulated, long", settings);
}

}  // namespace pathwise::bench
