// The answer, and what results say of running the asset, against what is known without a fit.
#include <cmath>
#include <numeric>
#include <set>

#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

using Answer = Workbench;

const Arguments kSmallStore{experiment("gas_storage.toml"),
                            "--set=simulation={training_paths=64, evaluation_paths=128}",
                            "--set=methods={plan={plugin='static'}, lsm={plugin='lsm'}}",
                            "--set=methods.lsm.basis={plugin='polynomial', maturities=1}"};

Outcome run_store(const Arguments& more) {
  Arguments words = kSmallStore;
  words.insert(words.end(), more.begin(), more.end());
  return runexp(words);
}

TEST_F(Answer, ComesFirstWithItsTitleUnitsAndVolume) {
  const std::string out =
      run_store({"--set", "title=My store", "--set", "units={money='EUR', volume='MWh'}"}).out;
  EXPECT_THAT(out, testing::StartsWith("My store\n"));
  EXPECT_THAT(out, testing::ContainsRegex("\nValue +[0-9.]+ EUR"));
  EXPECT_THAT(out, HasSubstr("inject 2 MWh, which buys 2.02 MWh of gas"));
  EXPECT_THAT(out, HasSubstr("which is 3 EUR/MWh"));
  EXPECT_LT(out.find("Decision now"), out.find("lower (se)"));
}

TEST_F(Answer, HasTheIntrinsicValueWithoutAStaticMethod) {
  const json answer = run_store({"--json", "--only", "lsm"}).json()["runs"][0]["answer"];
  const double planned = run_store({"--json", "--only", "plan"}).method("plan")["lower"]["mean"];
  EXPECT_NEAR(answer["intrinsic"], planned, 1e-12);
  EXPECT_EQ(answer["intrinsic_error"], 0);
  EXPECT_NEAR(answer["extrinsic"], answer["value"].get<double>() - planned, 1e-12);
}

TEST_F(Answer, AnIntrinsicValueOfZeroIsExactToo) {
  const Outcome outcome = runexp({experiment("storage_ratchets.toml"), "--only=intrinsic", "--json",
                                  "--set=simulation={stages=60, evaluation_paths=4}",
                                  "--set=prices.curves.gas=3", "--set=asset.initial_inventory=0"});
  const json answer = outcome.json()["runs"][0]["answer"];
  EXPECT_EQ(answer["intrinsic"], 0);
  EXPECT_EQ(answer["intrinsic_error"], 0);
}

TEST_F(Answer, LabelsAreCheckedButRecomputeNothing) {
  EXPECT_THAT(run({"--set", "units.volume={oil='bbl'}"}).err,
              HasSubstr(R"("units.volume.oil" names the commodity "oil")"));
  EXPECT_THAT(run({"--set", "units.monay=EUR"}).err, HasSubstr(R"(did you mean "money")"));
  run({"--out", "out"});
  EXPECT_THAT(run({"--out", "out", "--set", "title=New", "--set", "units.money=EUR"}).err,
              HasSubstr("Reused 3 of 3"));
}

// On a grid and off it, and with a daily limit, which hides the inventory among other modes.
TEST_F(Answer, TheInventoryIsWhatWasBoughtLessWhatWasSold) {
  for (const char* kind :
       {"inventory_step=1", "holding_cost=0", "inventory_step=1, max_daily_withdrawal=2"}) {
    folder.write("experiment.toml",
                 std::string("asset={plugin='storage', commodity='x', capacity=4, max_injection=2, "
                             "max_withdrawal=2, initial_inventory=1, final_value=1, ") +
                     kind + R"(}
        simulation={start=2025-01-01T20:00:00, stages=9, step='hour', evaluation_paths=70}
        prices={plugin='two_factor', curves={x=1}, volatility={x={short=10, mean_reversion=4000}}}
        methods={m={plugin='rolling_intrinsic'}})");
    const json method = run({"--json"}).method("m");
    const json& profile = method["profile"]["inventory"];
    double inventory = 1;
    for (int stage = 0; stage < 9; ++stage) {
      inventory +=
          method["purchases"]["x"][stage].get<double>() - method["sales"]["x"][stage].get<double>();
      EXPECT_NEAR(profile["mean"][stage], inventory, 1e-8) << kind << " at " << stage;
    }
    EXPECT_LT(profile["p5"][4], profile["p95"][4]);
    EXPECT_NEAR(method["profile"]["cash_flow"]["mean"][8], method["cash_flow"]["mean"], 1e-8);
  }
}

TEST_F(Answer, EveryPathIsInOneModeOrInTransitionOrHasEnded) {
  const json method = run({"--json", "--set", "asset.mothballing_stages=2", "--set",
                           "simulation.stages=12", "--set", "asset.suspension_cost=2"})
                          .method("lsm");
  const json& shares = method["profile"]["mode_shares"];
  double ended = 0;
  for (int stage = 1; stage < 12; ++stage) {
    ended += method["end_shares"][stage - 1].get<double>();
    EXPECT_NEAR(shares["(ended)"][stage], ended, 1e-12);
    EXPECT_NEAR(shares["(in transition)"][stage], method["action_shares"]["mothball"][stage - 1],
                1e-12);
    EXPECT_NEAR(std::accumulate(
                    shares.begin(), shares.end(), 0.0,
                    [&](double sum, const json& mode) { return sum + mode[stage].get<double>(); }),
                1, 1e-12);
  }
}

// Producing and suspending lead to the same mode, so whatever the fit and the correlation, the
// trigger between them is where 10 * (a - b / 2) = 19 - 0.5.
TEST_F(Answer, AMarginsTriggerHoldsTheOtherPriceAtItsForward) {
  const json method =
      run({"--json", "--only", "lsm", "--set", "asset.margin={a=1, b=-0.5}", "--set",
           "asset={salvage_value=-100, mothballing_fee=100}", "--set", "prices.curves={a=3, b=2}",
           "--set", "prices.volatility={a={long=0.5}, b={short=0.9, mean_reversion=2}}", "--set",
           "prices.correlations=[['a.long', 'b.short', 0.6]]"})
          .method("lsm");
  int checked = 0;
  for (const json& entry : method["action_map"]) {
    const json& actions = entry["actions"];
    for (std::size_t band = 1; band < actions.size() && entry["stage"] < 3; ++band) {
      if (std::set<std::string>{actions[band - 1], actions[band]} ==
          std::set<std::string>{"produce", "suspend"}) {
        EXPECT_NEAR(entry["prices"][band], entry["commodity"] == "a" ? 2.85 : 2.3, 1e-4) << entry;
        ++checked;
      }
    }
  }
  EXPECT_EQ(checked, 6);
}

TEST_F(Answer, AUsersFileWithATablesNameIsLeftAlone) {
  folder.write("out/profile.csv", "hour,load\n");
  EXPECT_THAT(run({"--out", "out"}).err, HasSubstr("profile.csv is not a table of ours"));
  const std::string hedges = read("out/hedges.csv");
  EXPECT_EQ(run({"--out", "out", "--set", "simulation.seed=2"}).status, 0);
  EXPECT_EQ(read("out/profile.csv"), "hour,load\n");
  EXPECT_EQ(read("out/earlier/1/hedges.csv"), hedges);
}

}  // namespace
}  // namespace pathwise::test
