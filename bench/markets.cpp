// Markets beyond the lognormal: an hourly year with spikes, and options on many assets.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "sections.hpp"

namespace pathwise::bench {
namespace {

std::vector<std::string> max_call(int count, bool are_alike) {
  std::vector<std::string> settings{"--only=nested", "prices.curves={}", "prices.volatility={}"};
  std::vector<std::string> names;
  names.reserve(count);
  for (int stock = 1; stock <= count; ++stock) {
    const double unequal =
        count <= 5 ? 0.08 + 0.32 * (stock - 1) / (count - 1) : 0.1 + stock / (2.0 * count);
    names.push_back(fmt::format("'s{}'", stock));
    settings.push_back(
        fmt::format("prices={{curves.s{0}={{spot=100, growth=-0.05}}, volatility.s{0}.long={1}}}",
                    stock, are_alike ? 0.2 : unequal));
  }
  settings.push_back(fmt::format("asset.underlyings=[{}]", fmt::join(names, ",")));
  return settings;
}

}  // namespace

void markets(Bench& bench) {
  fmt::print("| run | time | peak memory | gap | target |\n|---|---|---|---|---|\n");
  const auto battery = [&](int stages) {
    return time_runexp("battery_year.toml",
                       {"simulation={accuracy='unset', training_paths=1000, evaluation_paths=1000}",
                        fmt::format("simulation.stages={}", stages), "methods.adaptive.effort=0.5"},
                       1);
  };
  const Timing year = battery(8760);
  bench.print_run("`battery_year.toml`, 1,000 paths, effort 0.5", year, bench.within(year, 300, 4));
  const Timing half = battery(4380);
  const double time = year.seconds / half.seconds;
  const double memory = year.gigabytes / half.gigabytes;
  bench.print_run("the same for half a year", half,
                  bench.target(fmt::format("the year 2.4 times: {:.1f} and {:.1f}", time, memory),
                               time <= 2.4 && memory <= 2.4));
  for (const int count : {5, 10, 20, 50}) {
    for (const bool are_alike : {true, false}) {
      const Timing timing = time_runexp("max_call.toml", max_call(count, are_alike), bench.repeats);
      const nlohmann::json best = timing.outcome.json()["runs"][0]["best"];
      bench.print_run(fmt::format("`nested_lsm`, max-call on {}{}: {:.3f} to {:.3f}, se {:.3f}",
                                  count, are_alike ? "" : ", unequal", best["lower"].get<double>(),
                                  best["dual"].get<double>(), best["dual_se"].get<double>()),
                      timing, count == 50 ? bench.within(timing, 30, 1) : "");
    }
  }
}

}  // namespace pathwise::bench
