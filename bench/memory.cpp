// The estimate of --check against the true peak, for every method on wide and on long problems.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "sections.hpp"

namespace pathwise::bench {
namespace {

struct Shape {
  std::string name;
  std::string file;
  std::vector<std::string> settings;
  std::string basis = "{plugin='polynomial', maturities=2}";
};

std::string size(int stages, int per_year, int training_paths) {
  return fmt::format(
      "simulation={{stages={}, stages_per_year={}, training_paths={}, evaluation_paths=256}}",
      stages, per_year, training_paths);
}

std::string store(int levels, int rate) {
  return fmt::format("asset={{capacity={0}, max_injection={1}, max_withdrawal={1}}}", levels, rate);
}

std::vector<std::string> stocks(int count, int training_paths) {
  std::vector<std::string> settings = {size(10, 3, training_paths)};
  std::vector<std::string> names;
  for (int stock = 0; stock < count; ++stock) {
    names.push_back(fmt::format("'s{}'", stock));
    settings.push_back(fmt::format("prices.curves.s{}={{spot=100, growth=-0.05}}", stock));
    settings.push_back(fmt::format("prices.volatility.s{}.long=0.2", stock));
  }
  settings.push_back(fmt::format("asset={{payoff='max_call', strike=100, underlyings=[{}]}}",
                                 fmt::join(names, ",")));
  return settings;
}

std::vector<Shape> shapes() {
  const std::string flat = "prices.curves.gas=3";
  return {
      {"fifty assets", "bermudan_put.toml", stocks(50, 4000),
       "{plugin='spread_options', price_levels=1}"},
      {"a store of 1,000 levels", "gas_storage.toml", {size(24, 12, 500), flat, store(1000, 60)}},
      {"a store on 3,000 stages", "gas_storage.toml", {size(3000, 365, 200), flat, store(4, 2)}},
      {"a store of 100 levels on 365 stages",
       "gas_storage.toml",
       {size(365, 365, 200), flat, store(100, 2)}},
      {"a continuous store",
       "storage_ratchets.toml",
       {"simulation={end=2021-10-31, training_paths=500, evaluation_paths=256}"}},
      {"the plant, 48 stages, whole curves",
       "ethanol_jan.toml",
       {size(48, 12, 5000), "prices.curves={ethanol=2.3, corn=5.9, natural_gas=4.9}"},
       "{plugin='polynomial'}"},
      {"a put on 400,000 paths", "bermudan_put.toml", {size(51, 50, 400'000)}}};
}

/// A table's cell: the estimate and the peak in MB.
std::string compare(Bench& bench, const Shape& shape, const std::string& method, int threads) {
  std::vector<std::string> settings = shape.settings;
  settings.insert(settings.end(), {"simulation.accuracy=unset", "methods.sized={" + method + "}",
                                   "--only=sized", fmt::format("--threads={}", threads)});
  const double peak = 1e3 * time_runexp(shape.file, settings, 1).gigabytes;
  settings.emplace_back("--check");
  const double estimate =
      time_runexp(shape.file, settings, 1).outcome.json()["check"]["memory_bytes"].get<double>() /
      1e6;
  return bench.target(fmt::format("{:.0f} / {:.0f}", estimate, peak),
                      estimate >= peak && estimate <= 3 * peak + 200);
}

}  // namespace

void memory(Bench& bench) {
  // Passes and sweeps beyond these would take time, but no more memory.
  constexpr std::array kMethods = {
      "plugin='static'",
      "plugin='rolling_intrinsic'",
      "plugin='hindsight'",
      "plugin='adaptive_lsm'",
      "plugin='lsm', basis={}",
      "plugin='po_smooth', max_passes=40, validate=false, basis={}",
      "plugin='po_cbcd', start='lsm', max_sweeps=0, validate=false, basis={}"};
  fmt::print(
      "| estimate / peak, in MB | `static` | `rolling_intrinsic` | `hindsight` | `adaptive_lsm` | "
      "`lsm` | `po_smooth` | `po_cbcd` |\n|---|---|---|---|---|---|---|---|\n");
  for (const Shape& shape : shapes()) {
    std::string row = "| " + shape.name + " |";
    for (const char* method : kMethods) {
      const bool is_refused = method == kMethods.back() && shape.file == "storage_ratchets.toml";
      const std::string settings = fmt::format(fmt::runtime(method), shape.basis);
      row += " " + (is_refused ? "" : compare(bench, shape, settings, 2)) + " |";
    }
    fmt::print("{}\n", row);
  }

  fmt::print("\n| estimate / peak, in MB | CLP | GLPK |\n|---|---|---|\n");
  const std::array<std::pair<Shape, const char*>, 3> programs = {
      {{{"`po_lp`, a put on 100 stages", "bermudan_put.toml", {size(100, 99, 100)}},
        "plugin='po_lp'"},
       {{"`po_lp`, a store of 30 levels", "gas_storage.toml", {size(4, 12, 40), store(30, 10)}},
        "plugin='po_lp'"},
       {{"`po_cbcd`, a sweep of the paper's blocks", "ethanol_jan.toml", {size(12, 12, 3000)}},
        "plugin='po_cbcd', start='lsm', max_sweeps=1, block_stages=6, block_solves=3"}}};
  for (const auto& [shape, method] : programs) {
    const auto on = [&, &shape = shape, method = method](const char* backend) {
      return compare(bench, shape,
                     fmt::format("{}, lp='{}', basis={}", method, backend, shape.basis), 2);
    };
    fmt::print("| {} | {} | {} |\n", shape.name, on("clp"), on("glpk"));
  }
}

}  // namespace pathwise::bench
