// [model_risk]: the value under other calibrations.
#include <map>
#include <ranges>

#include "history/simulated.hpp"
#include "history/spot_fixture.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;

class ModelRisk : public SpotTest {
 protected:
  /// A store of ten days under a flat curve, whose whole value comes from the factor.
  Settings store(Settings more) {
    more.insert(more.begin(),
                {"simulation.stages=20", "asset.capacity=4", "asset.injection_loss=0.01",
                 "prices.curves.power=3", "prices.spot.power=3",
                 "methods={ a = { plugin = 'adaptive_lsm' } }", "simulation.accuracy=0.01"});
    return more;
  }

  Json valued(const Settings& settings, Arguments arguments = {}) {
    arguments.emplace_back("--json");
    const Outcome outcome = run(settings, arguments);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return Json::parse(outcome.out)["runs"][0];
  }
};

// The lowest and the highest of twelve resamples hold the truth about 85% of the time.
TEST_F(ModelRisk, TheRangeMostlyHoldsTheTrueValueAndIsNotMuchWiderThanTheError) {
  constexpr int kHistories = 8;
  write_daily(daily_prices(400, {{1.5, 60}}));
  const double truth = valued(store(
      {"prices.spot_history={}",
       "prices.factors.power.own={ volatility = 1.5, mean_reversion = 60 }"}))["answer"]["value"];
  int held = 0;
  for (int seed = 1; seed <= kHistories; ++seed) {
    write_daily(daily_prices(1460, {{1.5, 60}}, seed));
    const Json answer = valued(store({"model_risk.resamples=12"}))["answer"];
    held += answer["model_low"] <= truth && truth <= answer["model_high"] ? 1 : 0;
    EXPECT_NEAR(answer["value"].get<double>() / truth, 1, 0.25);
    EXPECT_LT(answer["model_high"].get<double>() - answer["model_low"].get<double>(), 0.6 * truth);
  }
  EXPECT_GE(held, 5);
}

TEST_F(ModelRisk, AWindowsVariantIsTheValueOnThatWindow) {
  write_daily(daily_prices(1460, {{1.5, 60}}));
  const Json run = valued(store({"model_risk.resamples=1"}));
  std::map<std::string, double> values{{"own", run["answer"]["value"]}};
  for (const Json& variant : run["model_risk"]) {
    values[variant["name"]] = variant["value"];
  }
  EXPECT_EQ(values.size(), 6);
  EXPECT_EQ(values["own"], valued(store({}))["answer"]["value"]);
  EXPECT_EQ(values["half the window"],
            valued(store({"prices.spot_history_years=1"}))["answer"]["value"]);
  EXPECT_EQ(values["twice the window"],
            valued(store({"prices.spot_history_years=4"}))["answer"]["value"]);
  EXPECT_NE(values["one factor more"], values["own"]);
  EXPECT_NE(values["resample 1"], values["own"]);
  const auto [low, high] = std::ranges::minmax(values | std::views::values);
  EXPECT_EQ(run["answer"]["model_low"], low);
  EXPECT_EQ(run["answer"]["model_high"], high);
}

TEST_F(ModelRisk, TheRangeIsThatOfTheMethodsThatValueAgain) {
  write_daily(daily_prices(400, {{1.5, 60}}));
  const Settings settings =
      store({"methods.plan.plugin=static", "model_risk={ resamples = 0, methods = ['plan'] }"});
  const Json answer = valued(settings)["answer"];
  EXPECT_LT(answer["model_high"], 0.5 * answer["value"].get<double>());
  EXPECT_THAT(run(settings, {}).out, HasSubstr("the method plan, which is not the best"));
}

TEST_F(ModelRisk, AVariantThatTheHistoryCannotGiveSaysWhy) {
  write_daily(daily_prices(150, {{1.5, 60}}));
  const Outcome outcome =
      run(store({"model_risk.resamples=1", "prices.spot_history_years=0.45"}), {});
  EXPECT_EQ(outcome.status, 0);
  expect_mentions(outcome.out, {"half the window, is left out", "too short",
                                "twice the window: the history does not reach", "Model risk  "});
}

TEST_F(ModelRisk, ItsValuationsAreSavedAndResumed) {
  write_daily(daily_prices(400, {{1.5, 60}}));
  const Arguments out{"--out", folder_ / "out"};
  const Json few = valued(store({"model_risk.resamples=1"}), out);
  EXPECT_THAT(run(store({"model_risk.resamples=3"}), out).err, HasSubstr("Reused 6 of 8"));
  const Json resumed = valued(store({"model_risk.resamples=3"}), out);
  EXPECT_EQ(resumed["model_risk"], valued(store({"model_risk.resamples=3"}))["model_risk"]);
  EXPECT_EQ(resumed["model_risk"][4], few["model_risk"][4]);
  EXPECT_THAT(read_file(folder_ / "out/answer.csv"), HasSubstr("model_low,model_high"));
}

TEST_F(ModelRisk, EveryModelOfFuturesIsVaried) {
  folder_.write("gas.csv", by_contract_csv(
                               simulate_history({.factors = {{0, 0.2, 0}, {0, 0.6, 2}, {0, 0.6, 9}},
                                                 .first = {2022, 1, 3},
                                                 .contracts = 8})[0]));
  for (const char* plugin : {"two_factor", "multi_factor", "factor_loadings"}) {
    const Json run =
        valued(store({fmt::format("prices={{ plugin = '{}', history.power = 'gas.csv', "
                                  "history_years = 1, history_months = 8 }}",
                                  plugin),
                      "simulation.step=month", "simulation.stages=6", "model_risk.resamples=1"}));
    for (const Json& variant : run["model_risk"]) {
      ASSERT_TRUE(variant["value"].is_number()) << plugin << variant;
      EXPECT_NE(variant["value"], run["answer"]["value"]) << plugin << variant;
    }
  }
}

TEST_F(ModelRisk, IsRefusedWithoutAHistoryOrWithAnUnknownMethod) {
  write_daily(daily_prices(150, {{1.5, 60}}));
  expect_refusal(store({"model_risk={}", "prices.spot_history={}", "prices.factors.power={}"}),
                 {"model_risk", "no history"});
  expect_refusal({"model_risk.methods=['plen']"}, {"model_risk.methods", "\"plan\""});
}

}  // namespace
}  // namespace pathwise::test
