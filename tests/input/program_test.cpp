// The whole program, on the shipped experiments that read CSV files.
#include <nlohmann/json.hpp>

#include "input/helpers.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

Outcome run_rolling(const std::string& name, Arguments arguments = {}) {
  arguments.insert(arguments.end(), {experiment(name), "--json", "--only", "rolling", "--set",
                                     "simulation.evaluation_paths=200"});
  return runexp(arguments);
}

double value_of(const Outcome& outcome) { return outcome.method("rolling")["lower"]["mean"]; }

TEST(Program, ACurveInCsvIsWorthWhatTheSameCurveInlineIs) {
  EXPECT_EQ(value_of(run_rolling("storage_csv_curve.toml")),
            value_of(run_rolling("gas_storage.toml",
                                 {"--set",
                                  "prices.curves.gas=[2.85, 2.88, 2.94, 3.02, 3.08, 3.10, "
                                  "3.18, 3.46, 3.78, 3.95, 3.84, 3.52]"})));
}

TEST(Program, FlatLoadingsInCsvAreWorthWhatOneLastingFactorIs) {
  const TempFolder folder;
  std::string rows = "commodity,factor,maturity,loading\n";
  for (int maturity = 1; maturity < 12; ++maturity) {
    rows += "gas,1," + std::to_string(maturity) + ",0.3\n";
  }
  const std::string file = folder.write("l.csv", rows);
  EXPECT_NEAR(
      value_of(run_rolling("storage_csv_loadings.toml", {"--set", "prices.loadings=" + file})),
      value_of(
          run_rolling("storage_csv_curve.toml", {"--set", "prices.volatility.gas={long=0.3}"})),
      1e-9);
  EXPECT_EQ(run_rolling("storage_csv_loadings.toml").status, 0);
}

TEST(Program, ABadFileEndsWithStatusTwoAndNoResults) {
  const TempFolder folder;
  const std::string file = folder.write("c.csv", "month,gas\nJan-11,3\nMar-11,#N/A\n");
  const Outcome outcome = run_rolling("gas_storage.toml", {"--set", "prices.curves=" + file});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(outcome.out, "");
  expect_mentions(outcome.err, {"c.csv:3", "2011-02 is missing", "#N/A", "horizon"});
}

}  // namespace
}  // namespace pathwise::test
