// The time to a given accuracy, as whole processes.
#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

#include "sections.hpp"

namespace pathwise::bench {
namespace {

constexpr std::array kMonths = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

struct Target {
  double accuracy = 0;
  double g = 0;
  double gigabytes = 0;
};

/// Two cells: what it took, and what it reached.
std::string cells(Bench& bench, const std::string& file, std::vector<std::string> settings,
                  const Target& target, int repeats) {
  settings.push_back(fmt::format("simulation.accuracy={}", target.accuracy));
  const Timing timing = time_runexp(file, settings, repeats);
  const nlohmann::json accuracy = timing.outcome.json()["runs"][0]["accuracy"];
  const double g = timing.seconds / bench.g;
  return fmt::format("{} | {}",
                     bench.target(fmt::format("{:.1f} G, {:.2f} GB", g, timing.gigabytes),
                                  g <= target.g && timing.gigabytes <= target.gigabytes),
                     bench.target(fmt::format("{:.3f}%", 100 * accuracy["width"].get<double>()),
                                  accuracy["reached"]));
}

}  // namespace

void published_accuracy(Bench& bench) {
  fmt::print(
      "| market | to 0.1%, in 3 G and 0.3 GB | width | to 0.02%, in 40 G and 1 GB | width "
      "|\n|---|---|---|---|---|\n");
  for (int month = 0; month < std::ssize(kMonths); ++month) {
    const std::vector<std::string> settings = {
        "--only=adaptive", "simulation={training_paths='unset', evaluation_paths='unset'}",
        fmt::format("prices={{first_month={}, curves='priceModelInitCondnInputFile_{}.txt'}}",
                    month + 1, kMonths[month])};
    const std::string coarse =
        cells(bench, "ethanol_2011_jan.toml", settings, {1e-3, 3, 0.3}, bench.repeats);
    fmt::print("| {} | {} | {} |\n", kMonths[month], coarse,
               cells(bench, "ethanol_2011_jan.toml", settings, {2e-4, 40, 1}, bench.repeats));
  }
}

void examples(Bench& bench) {
  fmt::print("| experiment | stages | accuracy | time | peak memory |\n|---|---|---|---|---|\n");
  for (const char* name :
       {"bermudan_put", "gas_storage", "ethanol_value", "mine", "power_plant", "generator",
        "spike_swing", "storage_dated", "storage_ratchets", "swing_take_or_pay", "battery_year"}) {
    const Timing timing = time_runexp(fmt::format("{}.toml", name), {}, bench.repeats);
    const nlohmann::json run = timing.outcome.json()["runs"][0];
    const std::string accuracy = fmt::format("{:g}%", 100 * run["accuracy"]["asked"].get<double>());
    fmt::print("| `{}.toml` | {} | {} | {:.2g} s | {:.2f} GB |\n", name,
               run["market"]["discount"].size(), bench.target(accuracy, run["accuracy"]["reached"]),
               timing.seconds, timing.gigabytes);
  }
}

void accuracy(Bench& bench) {
  fmt::print("| run | target | measured | width |\n|---|---|---|---|\n");
  for (const auto& [file, target] : {std::pair("storage_ratchets.toml", Target{0.0025, 10, 1}),
                                     std::pair("battery_year.toml", Target{0.005, 100, 2})}) {
    fmt::print("| `{}` to {}% | {} G, {} GB | {} |\n", file, 100 * target.accuracy, target.g,
               target.gigabytes, cells(bench, file, {}, target, bench.repeats));
  }
}

}  // namespace pathwise::bench
