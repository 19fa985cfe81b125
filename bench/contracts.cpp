// Contracts as they are written: their targets, and how their cost grows.
#include <fmt/core.h>

#include <array>

#include "sections.hpp"

namespace pathwise::bench {
namespace {

using Settings = std::vector<std::string>;
constexpr const char* kStore = "storage_ratchets.toml";
constexpr const char* kSwing = "swing_take_or_pay.toml";
// So that a longer horizon is all that differs.
constexpr const char* kFixedSize =
    "simulation={accuracy='unset', training_paths=2000, evaluation_paths=2000}";

// The store's own months, and two more years like them.
Settings three_years_of_storage() {
  constexpr std::array kPrices = {16.61, 15.68, 15.42, 15.31, 15.27, 15.13,
                                  15.96, 17.22, 17.32, 17.66, 17.59, 16.81};
  Settings settings = {kFixedSize, "simulation.end=2024-02-11"};  // Three times its 341 stages.
  for (int month = 12; month < 36; ++month) {
    settings.push_back(fmt::format("prices.curves.gas.{}-{:02}={}", 2021 + (month + 3) / 12,
                                   (month + 3) % 12 + 1, kPrices[month % 12]));
  }
  return settings;
}

}  // namespace

void contracts(Bench& bench) {
  fmt::print("| run | time | peak memory | gap | target |\n|---|---|---|---|---|\n");
  const auto within = [&](const char* name, const char* file, const Settings& settings, double g,
                          double gigabytes) {
    Timing timing = time_runexp(file, settings, bench.repeats);
    bench.print_run(name, timing, bench.within(timing, g, gigabytes));
    return timing;
  };
  const auto for_three_years = [&](const char* file, const Settings& settings, const Timing& one) {
    const Timing three = time_runexp(file, settings, bench.repeats);
    const double time = three.seconds / one.seconds;
    const double memory = three.gigabytes / one.gigabytes;
    bench.print_run("the same for three years", three,
                    bench.target(fmt::format("4 times: {:.1f} and {:.1f}", time, memory),
                                 time <= 4 && memory <= 4));
  };

  for_three_years(kStore, three_years_of_storage(),
                  within("`storage_ratchets.toml`", kStore, {kFixedSize}, 40, 1.5));
  for_three_years(
      kSwing, {kFixedSize, "simulation.end=2027-12-31", "asset={min_total=3900, max_total=5700}"},
      within("`swing_take_or_pay.toml`", kSwing, {kFixedSize}, 40, 1.5));
  within("`rolling_intrinsic` on that store", kStore,
         {"methods.timed.plugin=rolling_intrinsic", "--only=timed"}, 60, 1.5);
  within("`static` on it, with 50,000 paths", kStore,
         {"--only=intrinsic", "simulation.evaluation_paths=50000"}, 1, 0.2);
  within(
      "`static` and `hindsight` on it with 1,000 levels, on four paths", kStore,
      {"asset={inventory_step=7, initial_inventory=1498, ratchets='step'}",
       "asset.max_injection=[[0, 217], [2002, 168], [5005, 147]]",
       "asset.max_withdrawal=[[0, 175], [2002, 231], [5005, 266]]", "simulation.evaluation_paths=4",
       "methods.timed.plugin=hindsight", "--only=intrinsic,timed"},
      5, 0.75);
}

}  // namespace pathwise::bench
