// Methods as whole processes: their targets, and how their cost grows.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "sections.hpp"

namespace pathwise::bench {
namespace {

using Settings = std::vector<std::string>;
constexpr const char* kJanuary = "ethanol_2011_jan.toml";

Settings method(const std::string& plugin, Settings more = {}) {
  more.insert(more.begin(), {"methods.timed.plugin=" + plugin, "--only=timed"});
  return more;
}

std::string interval(const Timing& timing) {
  const nlohmann::json best = timing.outcome.json()["runs"][0]["best"];
  return fmt::format("{:.3f} to {:.3f}", best["lower"].get<double>(), best["dual"].get<double>());
}

struct Case {
  std::string name;
  std::string file;
  Settings settings;
  double most_g = 0;
  double most_gigabytes = 0;
};

void report(Bench& bench, const std::vector<Case>& cases) {
  fmt::print("| run | time | in G | peak memory | target | bounds |\n|---|---|---|---|---|---|\n");
  for (const Case& run : cases) {
    const Timing timing = time_runexp(run.file, run.settings, bench.repeats);
    const double g = timing.seconds / bench.g;
    fmt::print("| {} | {:.1f} s | {:.1f} | {:.2f} GB | {} | {} |\n", run.name, timing.seconds, g,
               timing.gigabytes,
               bench.target(fmt::format("{} G, {} GB", run.most_g, run.most_gigabytes),
                            g <= run.most_g && timing.gigabytes <= run.most_gigabytes),
               interval(timing));
  }
}

}  // namespace

void methods(Bench& bench) {
  report(bench, {{"`lsm`", kJanuary, method("lsm"), 2, 0.6},
                 {"`po_smooth`", kJanuary, method("po_smooth"), 12, 0.6},
                 {"`po_cbcd` on CLP", kJanuary, method("po_cbcd"), 60, 2},
                 {"`adaptive_lsm`, 100,000 evaluation paths", kJanuary,
                  method("adaptive_lsm", {"simulation.evaluation_paths=100000"}), 20, 2},
                 {"all of `ethanol_jan.toml`", "ethanol_jan.toml", {}, 90, 2}});
}

void assets(Bench& bench) {
  const auto seasons = [](int stages, int per_year) {
    std::string curve = "prices.curves.gas=[";
    for (int stage = 0; stage < stages; ++stage) {
      curve += fmt::format("{:.3f},", 3.4 - 0.45 * std::sin(6.283 * stage / per_year));
    }
    return curve + "]";
  };
  report(bench,
         {{"storage, 24 stages, 50 levels",
           "gas_storage.toml",
           {"simulation.stages=24", seasons(24, 12), "asset.capacity=49", "asset.max_injection=10",
            "asset.max_withdrawal=15"},
           60,
           4},
          {"storage, 365 stages",
           "gas_storage.toml",
           {"simulation={stages=365, stages_per_year=365}", seasons(365, 365), "--only=adaptive"},
           120,
           4},
          {"put, 365 stages",
           "bermudan_put.toml",
           {"simulation={stages=365, stages_per_year=364}"},
           120,
           4}});
}

void threads(Bench& bench) {
  fmt::print("| method | 1 thread | 2 threads | ratio | target |\n|---|---|---|---|---|\n");
  for (const std::string plugin : {"lsm", "po_smooth", "po_cbcd", "adaptive_lsm"}) {
    const auto seconds = [&](const char* threads) {
      const int paths = plugin == "adaptive_lsm" ? 100'000 : 500'000;
      const Settings more = {threads, fmt::format("simulation.evaluation_paths={}", paths)};
      return time_runexp(kJanuary, method(plugin, more), 1).seconds;
    };
    // The two take turns, so that a machine that slows down for a while slows both.
    std::vector<double> on_one(bench.repeats);
    std::vector<double> on_two(bench.repeats);
    for (int repeat = 0; repeat < bench.repeats; ++repeat) {
      on_one[repeat] = seconds("--threads=1");
      on_two[repeat] = seconds("--threads=2");
    }
    const double one = median(on_one);
    const double two = median(on_two);
    fmt::print("| `{}` | {:.1f} s | {:.1f} s | {:.2f} | {} |\n", plugin, one, two, one / two,
               bench.target("1.7", one / two >= 1.7));
  }
}

void scaling(Bench& bench) {
  fmt::print(
      "| 700,000 training paths | time | peak memory | against 70,000 | target | bounds |\n"
      "|---|---|---|---|---|---|\n");
  for (const std::string plugin : {"lsm", "po_smooth"}) {
    // Passes beyond these would take time, and tell no more.
    Settings more = plugin == "lsm" ? Settings() : Settings{"methods.timed.max_passes=20"};
    const Timing few = time_runexp(kJanuary, method(plugin, more), bench.repeats);
    more.emplace_back("simulation.training_paths=700000");
    const Timing many = time_runexp(kJanuary, method(plugin, more), bench.repeats);
    const double time = many.seconds / few.seconds;
    const double memory = many.gigabytes / few.gigabytes;
    fmt::print(
        "| `{}` | {:.0f} s | {:.1f} GB | {:.1f} times the time, {:.1f} the memory | {} | {} |\n",
        plugin, many.seconds, many.gigabytes, time, memory,
        bench.target("11", std::max(time, memory) <= 11), interval(many));
  }

  fmt::print("\n| method | 24 stages | 48 stages | 96 stages |\n|---|---|---|---|\n");
  for (const std::string plugin : {"lsm", "adaptive_lsm"}) {
    std::string row = fmt::format("| `{}` |", plugin);
    for (const int stages : {24, 48, 96}) {
      const Settings more = {fmt::format("simulation.stages={}", stages),
                             "simulation={training_paths=20000, evaluation_paths=100000}",
                             "prices.curves={ethanol=2.3, corn=5.9, natural_gas=4.9}"};
      const Timing timing = time_runexp("ethanol_jan.toml", method(plugin, more), bench.repeats);
      row += fmt::format(" {:.1f} s, {:.2f} GB |", timing.seconds, timing.gigabytes);
    }
    fmt::print("{}\n", row);
  }
}

void backends(Bench& bench) {
  constexpr double kPapersDual = 19.90;
  fmt::print(
      "| `po_cbcd` | time | in the backend | peak memory | fall by smoothing | by blocks | by "
      "joint steps | dual bound | target |\n"
      "|---|---|---|---|---|---|---|---|---|\n");
  const auto row = [&](const char* name, const std::string& options, bool has_target) {
    const Timing timing = time_runexp(
        kJanuary, method("po_cbcd", {"methods.timed={" + options + "}"}), bench.repeats);
    const nlohmann::json result = timing.outcome.method("timed");
    const auto told = [&](const char* key) { return result["diagnostics"][key].get<double>(); };
    const double dual = result["dual"]["mean"];
    fmt::print(
        "| {} | {:.0f} s, {:.0f} G | {:.0f} s | {:.2f} GB | {:.4f} | {:.4f} | {:.4f} | {:.3f} | {} "
        "|\n",
        name, timing.seconds, timing.seconds / bench.g, told("lp_seconds"), timing.gigabytes,
        told("gain_of_smoothing"), told("gain_of_blocks"), told("gain_of_joint_steps"), dual,
        has_target ? bench.within(timing, 100, 1) + "; " +
                         bench.target("1% above 19.90", dual <= 1.01 * kPapersDual)
                   : "");
  };
  row("CLP, from `po_smooth`", "lp='clp'", false);
  row("CLP, from `lsm`", "start='lsm'", true);
  row("GLPK, from `lsm`", "start='lsm', lp='glpk'", false);
  row("CLP, from `lsm`, five plain sweeps", "start='lsm', joint_steps=0, max_sweeps=5", false);
}

}  // namespace pathwise::bench
