// Markets that are fitted to real spot prices: how fast, and how true to a battery.
#include <fmt/core.h>

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <string>

#include "sections.hpp"

namespace pathwise::bench {
namespace {

struct Market {
  const char* name;
  const char* table;
  const char* zone;
  int start;  // The year after the prices.
};

constexpr std::array kMarkets{
    Market{"Germany, 2023", "file='de_2016_2024.csv'", "Europe/Berlin", 2024},
    Market{"Germany, 2024", "file='smard_2024.csv', column='Deutschland/Luxemburg'",
           "Europe/Berlin", 2025},
    Market{"Germany, 2025", "file='de_prices_and_solar.csv', column='day_ahead_price_eur_mwh'",
           "Europe/Berlin", 2026},
    Market{"France, 2022", "file='entsoe_fr_2022.csv'", "Europe/Paris", 2023},
    Market{"France, 2023", "file='entsoe_fr_2023.csv'", "Europe/Paris", 2024},
    Market{"Finland, 2024", "file='entsoe_new_fi_2024.csv'", "Europe/Helsinki", 2025},
    Market{"Southern Norway, 2024", "file='smard_2024.csv', column='Norwegen 2'", "Europe/Oslo",
           2025},
    Market{"Hungary, 2024", "file='smard_2024.csv', column='Ungarn'", "Europe/Budapest", 2025},
    Market{"PJM, 2025", "file='pjm_rto_2025.csv', column='total_lmp_da'", "America/New_York", 2026},
    Market{"Texas, 2024", "file='ercot_north_2024.csv'", "America/Chicago", 2025}};

std::vector<std::string> battery_on(const Market& market, int years, const std::string& folder) {
  return {"--data-path=" + folder + "/spot",
          fmt::format(
              "prices={{plugin='multi_factor', spot_history.power={{{}}}, spot_history_years={}}}",
              market.table, years),
          fmt::format("simulation={{start={}-01-01T00:00:00, stages=8760, step='hour', "
                      "time_zone='{}', evaluation_paths=256}}",
                      market.start, market.zone)};
}

void print_foresight(Bench& bench, const Market& market, const std::string& folder) {
  fmt::print("| {} ", market.name);
  for (const char* capacity : {"asset.capacity=2", "asset.capacity=4"}) {
    std::vector<std::string> settings = battery_on(market, 1, folder);
    settings.insert(settings.end(), {capacity, "--only=foresight"});
    const nlohmann::json run =
        time_runexp("german_battery.toml", settings, 1).outcome.json()["runs"][0];
    const double real = run["market"]["calibration"]["foresight"]["real"];
    const double miss = run["best"]["dual"].get<double>() / real - 1;
    fmt::print("| {:.0f} | {} ", real,
               bench.target(fmt::format("{:+.1f}%", 100 * miss), std::abs(miss) <= 0.15));
  }
  fmt::print("|\n");
}

}  // namespace

void spot(Bench& bench) {
  if (!test::futures_data()) {
    fmt::print("Skipped: {}.\n", test::kNoFuturesData);
    return;
  }
  const std::string folder = *test::futures_data() / "..";
  const auto print_time = [&](const char* work, const Timing& timing, const std::string& target) {
    fmt::print("| {} | {:.1f} s, {:.1f} G | {:.2f} GB | {} |\n", work, timing.seconds,
               timing.seconds / bench.g, timing.gigabytes, target);
  };
  fmt::print("| work | time | peak memory | target |\n|---|---|---|---|\n");
  const Timing battery =
      time_runexp("german_battery.toml", {"--data-path=" + folder}, bench.repeats);
  print_time("`german_battery.toml`", battery,
             bench.target("its accuracy in 15 G",
                          battery.seconds <= 15 * bench.g &&
                              battery.outcome.json()["runs"][0]["accuracy"]["reached"] == true));
  std::vector<std::string> settings = battery_on(kMarkets[0], 8, folder);
  settings.emplace_back("--show");
  const Timing fit = time_runexp("german_battery.toml", settings, bench.repeats);
  print_time("reading, fitting and checking eight years of hours", fit, bench.within(fit, 5, 0.5));

  fmt::print(
      "\nA battery's year with foresight. The model must be within 15% of the real prices.\n\n"
      "| market | 2 hours: real | model | 4 hours: real | model |\n|---|---|---|---|---|\n");
  for (const Market& market : kMarkets) {
    print_foresight(bench, market, folder);
  }
}

}  // namespace pathwise::bench
