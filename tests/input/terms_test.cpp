// Terms that change, and what --show and the results say of them and of the market.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <random>

#include "input/helpers.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

using Json = nlohmann::json;

const std::string kStore =
    "plugin = 'storage'\ncommodity = 'gas'\ncapacity = 4\ninventory_step = 1\nmax_injection = 2\n"
    "max_withdrawal = 2\n";

class Terms : public testing::Test {
 protected:
  /// Four months with known prices, unless the settings say otherwise.
  Outcome run(const std::string& asset, const std::vector<std::string>& settings,
              Arguments arguments = {"--json"}) {
    arguments.push_back(folder_.write(
        "e.toml", "[simulation]\nstart = 2025-01-15\nstages = 4\nevaluation_paths = 4\n[asset]\n" +
                      asset +
                      "[prices]\nplugin = 'two_factor'\nvolatility.gas.long = 0\n"
                      "curves.gas = { 2025-01 = 2, 2025-02 = 3, 2025-03 = 7, 2025-04 = 5 }\n"
                      "[methods.plan]\nplugin = 'static'\n"));
    for (const std::string& setting : settings) {
      arguments.push_back("--set=" + setting);
    }
    return runexp(arguments);
  }

  double value_of(const std::string& asset, const std::vector<std::string>& settings) {
    return run(asset, settings).method("plan")["lower"]["mean"];
  }

  TempFolder folder_;
};

TEST_F(Terms, ByDateAndByStageAreWorthTheSameForEveryAsset) {
  const std::string put = "plugin = 'option'\npayoff = 'put'\nunderlyings = ['gas']\nstrike = 1\n";
  for (const char* strike : {"[1, 1, 9.5, 9.5]", "{2025-03-01 = 9.5, 2024-01-01 = 1}",
                             "{2025-01 = 1, 2025-03-15 = 9.5}"}) {
    EXPECT_DOUBLE_EQ(value_of(put, {std::string("asset.strike=") + strike}), 4.5);
  }
  // It makes 1 * 2 - 1, 2 * 3 - 1 and 2 * 0.5 * 7 - 4, and is then sold for 10.
  const std::string plant = "plugin = 'plant'\nsalvage_value = [0, 0, 0, 10]\n";
  EXPECT_DOUBLE_EQ(value_of(plant, {"asset.quantity={2025-01-01 = 1, 2025-02-01 = 2}",
                                    "asset.margin.gas=[1, 1, 0.5, 1]",
                                    "asset.production_cost={2025-01 = 1, 2025-03 = 4}"}),
                   19);
  // It buys 2 at 2, nothing in the outage, and sells 1 at 7 and 1 at 5.
  EXPECT_DOUBLE_EQ(
      value_of(kStore, {"asset.max_injection={2025-01-01 = [[0, 2], [3, 1]], 2025-02-01 = 0}",
                        "asset.max_withdrawal=[2, 2, [[0, 0], [2, 1]], 2]"}),
      8);
}

TEST_F(Terms, AStoreWithRandomTermsIsWorthTheBestOfAllPlans) {
  constexpr int kStages = 4;
  constexpr std::array kPrices{2, 3, 7, 5};
  std::mt19937 random(5);
  for (int trial = 0; trial < 12; ++trial) {
    std::map<std::string, std::vector<double>> terms;
    std::vector<std::string> settings;
    for (const auto& [name, unit] : {std::pair("capacity", 1.0),
                                     {"max_injection", 1},
                                     {"max_withdrawal", 1},
                                     {"injection_cost", 0.25},
                                     {"withdrawal_cost", 0.25},
                                     {"injection_loss", 0.125},
                                     {"withdrawal_loss", 0.125}}) {
      std::vector<double>& values = terms[name];
      for (int stage = 0; stage < kStages; ++stage) {
        values.push_back(unit * (random() % 3 + (name == std::string("capacity") ? 1 : 0)));
      }
      settings.push_back(fmt::format("asset.{}=[{}]", name, fmt::join(values, ", ")));
    }
    const std::function<double(int, int)> best = [&](int stage, int level) {
      double most = stage == kStages ? 0 : -1e9;
      for (int next = 0; stage < kStages && next <= terms["capacity"][stage]; ++next) {
        const std::string way = next > level ? "injection" : "withdrawal";
        const int moved = std::abs(next - level);
        const double unit =
            kPrices[stage] * ((next > level ? -1 : 1) - terms[way + "_loss"][stage]) -
            terms[way + "_cost"][stage];
        if (moved <= terms["max_" + way][stage]) {
          most = std::max(most, moved * unit + best(stage + 1, next));
        }
      }
      return most;
    };
    EXPECT_NEAR(value_of(kStore, settings), best(0, 0), 1e-12)
        << fmt::format("{}", fmt::join(settings, " "));
  }
}

TEST_F(Terms, DiscountFactorsInTheFileChangeTheValue) {
  folder_.write("c.csv",
                "month,gas,df\n2025-01,2,1\n2025-02,3,0.9\n2025-03,7,0.8\n2025-04,5,0.5\n");
  EXPECT_NEAR(value_of(kStore, {"prices.curves=c.csv"}), 2 * (7 * 0.8 - 2), 1e-12);
}

TEST_F(Terms, MistakesNameTheKeyAndTheDate) {
  for (const auto& [setting, part] : std::vector<std::pair<std::string, std::string>>{
           {"injection_cost=[1, 2]", "one for each of the 4 stages"},
           {"injection_cost={2025-02-01 = 1}", "what holds at the start, 2025-01-15"},
           {"injection_cost={2025-01 = 1, 2025-01-01 = 2}", "for the same time"},
           {"injection_cost={soon = 1}", "\"soon\", which is not a date"},
           {"injection_loss={2025-01-01 = -1}",
            "\"asset.injection_loss.2025-01-01\" must be at least 0"},
           {"max_injection={2025-01-01 = 2, '2025-02-01 to 2025-02-20' = 0}", "names a period"},
           {"max_injection=[[0, 2], [3]]", "a list of 2 items"},
           {"min_inventory={2025-01-10 = 3}", "cannot be met on 2025-01-15"}}) {
    const Outcome outcome = run(kStore, {"asset." + setting});
    EXPECT_EQ(outcome.status, 2) << setting;
    expect_mentions(outcome.err, {part});
  }
}

TEST_F(Terms, AnOutageWithAMistypedYearIsRefused) {
  const auto errors = [&](const std::string& entries) {
    return run(kStore, {"asset.max_injection={2025-01-15 = 2, " + entries + "}"}).err;
  };
  expect_mentions(errors("2025-02-15 = 0, 2024-03-15 = 2"), {"2024-03-15\" is out of order"});
  expect_mentions(errors("2052-02-15 = 0, 2025-03-15 = 2"), {"2052-02-15\" is out of order"});
  EXPECT_EQ(errors("2025-03-15 = 2, 2025-02-15 = 0, 2026-01-15 = 1"), "");
  // Another layer's entries come last, whatever their dates.
  EXPECT_EQ(run(kStore + "injection_cost = {2025-01-15 = 0, 2026-01-15 = 1}\n",
                {"asset.injection_cost.2025-02-15=1"})
                .err,
            "");
}

TEST_F(Terms, ShowPrintsWhatTheMethodsSeeAndResultsCarryIt) {
  const std::vector<std::string> settings{"asset.max_injection={2025-01-01 = 2, 2025-03-01 = 1}",
                                          "prices.interest_rate=0.12"};
  const Json shown = run(kStore, settings, {"--show", "--json"}).json()["runs"][0];
  EXPECT_FALSE(shown.contains("methods"));
  const Json& market = shown["market"];
  EXPECT_EQ(market, run(kStore, settings).json()["runs"][0]["market"]);
  EXPECT_EQ(market["dates"], Json({"2025-01-15", "2025-02-15", "2025-03-15", "2025-04-15"}));
  EXPECT_EQ(market["curves"]["gas"], Json({2, 3, 7, 5}));
  EXPECT_DOUBLE_EQ(market["discount"][3], std::exp(-0.03));
  EXPECT_EQ(market["terms"]["max_injection"],
            Json::parse(R"([{"stage": 0, "date": "2025-01-15", "value": 2},
                                                              {"stage": 2, "date": "2025-03-15", "value": 1}])"));
  expect_mentions(run(kStore, settings, {"--show"}).out,
                  {"2025-04-15    5  0.970446", "2025-03-15  1\n"});
  expect_mentions(run(kStore, settings, {}).out, {"from 2025-01-15 to 2025-04-15"});
  EXPECT_TRUE(runexp({experiment("gas_storage.toml"), "--show", "--json"})
                  .json()["runs"][0]["market"]["dates"]
                  .is_null());
}

TEST_F(Terms, APluginFromOutsideReachesTheCalendar) {
  const Outcome outcome =
      run("plugin = 'weekdays'\n",
          {"simulation={start=2025-01-03T23:00:00-05:00, stages=50, step='hour'}"},
          {"--json", "--plugin-path", std::string(PATHWISE_BINARY_DIR) + "/tests/dated", "--set",
           "prices.curves.gas=3"});
  // The last hour of Friday, and the first of Monday.
  EXPECT_EQ(outcome.method("plan")["lower"]["mean"], 2.0);
  EXPECT_EQ(outcome.json()["runs"][0]["market"]["rounding"], "Holidays count as weekdays.");
}

TEST_F(Terms, AYearOfQuarterHoursIsSetUp) {
  const Outcome outcome =
      run(kStore,
          {"simulation={start=2025-01-01, end=2026-02-28, step='15min', time_zone='Europe/London'}",
           "prices.curves.gas={Cal-25 = 3, Q1-26 = 4}"},
          {"--show", "--json"});
  const Json market = outcome.json()["runs"][0]["market"];
  EXPECT_EQ(market["dates"].size(), 424U * 96);
  EXPECT_EQ(market["dates"][365 * 96], "2026-01-01T00:00:00Z");
  EXPECT_EQ(market["curves"]["gas"][365 * 96 - 1], 3);
  EXPECT_EQ(market["curves"]["gas"][365 * 96], 4);
}

}  // namespace
}  // namespace pathwise::test
