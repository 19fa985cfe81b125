// The estimate of --check holds on a wide and on a long problem. scripts/bench tries many more.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

void expect_estimate_holds(Arguments arguments) {
  arguments.insert(arguments.end(), {"--json", "--threads=2", "--only=sized"});
  const Outcome run = runexp(arguments);
  ASSERT_EQ(run.status, 0) << run.err;
  arguments.emplace_back("--check");
  const double estimate = runexp(arguments).json()["check"]["memory_bytes"];
  EXPECT_GE(estimate, run.peak_bytes);
  EXPECT_LE(estimate, 3 * run.peak_bytes + 200e6);
}

TEST(MemoryEstimate, HoldsForAStaticPlanOnThousandsOfStages) {
  expect_estimate_holds(
      {experiment("gas_storage.toml"), "--set=methods.sized.plugin=static",
       "--set=simulation={stages=3000, stages_per_year=365, evaluation_paths=256}",
       "--set=prices.curves.gas=3"});
}

TEST(MemoryEstimate, HoldsForAnOptionOnFiftyAssets) {
  Arguments arguments = {experiment("bermudan_put.toml"), "--set=methods.sized.plugin=adaptive_lsm",
                         "--set=simulation={stages=4, training_paths=8000, evaluation_paths=256}"};
  std::string names;
  for (int stock = 0; stock < 50; ++stock) {
    names += fmt::format("'s{}',", stock);
    arguments.push_back(
        fmt::format("--set=prices={{curves.s{0}=40, volatility.s{0}.long=0.2}}", stock));
  }
  arguments.push_back("--set=asset={payoff='max_call', underlyings=[" + names + "]}");
  expect_estimate_holds(arguments);
}

}  // namespace
}  // namespace pathwise::test
