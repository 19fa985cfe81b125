// Bounds against values that are known from elsewhere.
#include <algorithm>
#include <numbers>

#include "checks.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

struct Known {
  std::string name;
  std::string file;
  Settings settings;
  double low = 0;  // The true value lies between these.
  double high = 0;
  double gap = 0;  // The most that adaptive_lsm may leave.
};

void PrintTo(const Known& known, std::ostream* out) { *out << known.name; }

// By dynamic programming on a fine grid, rounded to the digits shown.
std::vector<Known> one_factor_values() {
  return {{"Plant", "plant_one_factor.toml", {}, 38.7875, 38.7885, 0.001},
          {"PlantWithLongLags",
           "plant_one_factor.toml",
           {"prices.volatility.ethanol.long=0.45", "prices.interest_rate=0.25",
            "asset.mothballing_stages=2", "asset.reactivation_stages=4", "asset.salvage_value=1.5",
            "asset.initial_mode=mothballed"},
           43.2375,
           43.2385,
           0.001},
          {"Storage", "gas_storage.toml", {}, 6.5045, 6.5055, 0.005},
          {"Put", "bermudan_put.toml", {}, 4.4775, 4.4785, 0.005},
          {"Swing", "swing_put.toml", {}, 28.085, 28.095, 0.005}};
}

std::vector<Known> all_known_values() {
  std::vector<Known> known = one_factor_values();
  // Longstaff and Schwartz (2001): by spot, then volatility, then years.
  const double puts[] = {4.478, 4.840, 7.101, 8.508, 2.314, 2.885,
                         5.312, 6.920, 1.110, 1.690, 3.948, 5.647};
  for (int k = 1; k < 12; ++k) {
    known.push_back({"LongstaffSchwartz" + std::to_string(k),
                     "bermudan_put.toml",
                     {set("prices.curves.stock.spot", 36 + k - k % 4),
                      set("prices.volatility.stock.long", k % 4 < 2 ? 0.2 : 0.4),
                      set("simulation.stages", k % 2 == 0 ? 51 : 101),
                      "simulation.training_paths=4000", "simulation.evaluation_paths=4000"},
                     puts[k] - 0.007,
                     puts[k] + 0.007,
                     0.005});
  }
  // Andersen and Broadie (2004): by the number of assets, then spot.
  const double calls[][2] = {{8.053, 8.082},   {13.892, 13.934}, {21.316, 21.359},
                             {16.602, 16.655}, {26.109, 26.292}, {36.704, 36.832}};
  for (int k = 0; k < 6; ++k) {
    Settings settings = {"simulation.training_paths=20000", "simulation.evaluation_paths=20000"};
    for (const std::string stock : {"a", "b", "c", "d", "e"}) {
      settings.push_back(set("prices.curves." + stock + ".spot", 90 + k % 3 * 10));
    }
    if (k < 3) {
      settings.insert(settings.end(),
                      {R"(asset.underlyings=["a", "b"])", "prices.volatility.c.long=0",
                       "prices.volatility.d.long=0", "prices.volatility.e.long=0"});
    }
    known.push_back(
        {"MaxCall" + std::to_string(k), "max_call.toml", settings, calls[k][0], calls[k][1], 0.02});
  }
  return known;
}

std::string name_of(const testing::TestParamInfo<Known>& info) { return info.param.name; }

class KnownValue : public testing::TestWithParam<Known> {};
INSTANTIATE_TEST_SUITE_P(, KnownValue, testing::ValuesIn(all_known_values()), name_of);

TEST_P(KnownValue, IsBracketedTightlyByAdaptiveLsm) {
  Known known = GetParam();
  known.settings.emplace_back("methods.adaptive.plugin=adaptive_lsm");
  const Evaluation result = measure(Model(known.file, known.settings), "adaptive");
  expect_covers(result, known.low, known.high);
  EXPECT_LE(gap(result), known.gap);
}

class EveryMethod : public testing::TestWithParam<Known> {};
INSTANTIATE_TEST_SUITE_P(, EveryMethod, testing::ValuesIn(one_factor_values()), name_of);

TEST_P(EveryMethod, GivesValidBoundsThatBeatHindsight) {
  Known known = GetParam();
  known.settings.insert(
      known.settings.end(),
      {"simulation.training_paths=3000", "simulation.evaluation_paths=20000",
       "methods.seer.plugin=hindsight", "methods.again.plugin=rolling_intrinsic",
       "methods.strips={plugin='lsm', basis='spread_options'}",
       "methods.lsm={plugin='lsm', basis={plugin='polynomial', maturities=2}}",
       "methods.smooth={plugin='po_smooth', basis={plugin='polynomial', maturities=2}}",
       "methods.cbcd={plugin='po_cbcd', basis={plugin='polynomial', maturities=2}}"});
  const Model model(known.file, known.settings);
  const Estimate hindsight = *measure(model, "seer").dual;
  for (const char* method : {"lsm", "strips", "smooth", "cbcd"}) {
    SCOPED_TRACE(method);
    const Evaluation result = measure(model, method);
    expect_covers(result, known.low, known.high);
    EXPECT_LT(result.dual->mean, hindsight.mean);
  }
  const Estimate rolling = *measure(model, "again").lower;
  EXPECT_LE(rolling.mean - 4 * rolling.se, known.high);
}

TEST(Option, FarOutOfTheMoneyIsWorthAboutNothing) {
  for (const double strike : {5.0, 16.0}) {
    const Model model(
        "bermudan_put.toml",
        {set("asset.strike", strike), "simulation.training_paths=5000", "methods.lsm.plugin=lsm",
         "methods.po.plugin=po_smooth", "simulation.stages=11", "simulation.stages_per_year=10"});
    for (const char* method : {"adaptive", "lsm", "po"}) {
      const Evaluation result = measure(model, method);
      EXPECT_NEAR(result.lower->mean, 0, 1e-3) << method;
      EXPECT_NEAR(result.dual->mean, 0, 1e-3) << method;
    }
  }
}

TEST(Option, ACallIsWorthAtLeastTheEuropeanOneWhenInterestIsNotPositive) {
  const auto cdf = [](double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; };
  for (const double rate : {0.0, -0.05}) {
    const double d = (std::log(36.0 / 40) + rate) / 0.2;
    const double european = 36 * cdf(d + 0.1) - 40 * std::exp(-rate) * cdf(d - 0.1);
    const Evaluation result =
        measure(Model("bermudan_put.toml",
                      {"asset.payoff=call", set("prices.interest_rate", rate),
                       set("prices.curves.stock.growth", rate), "simulation.training_paths=8000"}),
                "adaptive");
    EXPECT_GE(result.lower->mean + 4 * result.lower->se, european);
    if (rate == 0) {
      expect_covers(result, european, european);  // Early exercise is then worthless.
    }
  }
}

TEST(ZeroVolatility, EveryBoundEqualsTheStaticValue) {
  const Settings methods = {"simulation.training_paths=400",
                            "simulation.evaluation_paths=100",
                            "methods.fixed.plugin=static",
                            "methods.lsm.plugin=lsm",
                            "methods.smooth.plugin=po_smooth",
                            "methods.cbcd.plugin=po_cbcd",
                            "methods.whole.plugin=po_lp",
                            "simulation.stages=8",
                            "methods.strips={plugin='po_smooth', basis='spread_options'}"};
  for (const auto& [file, still] :
       {std::pair{"gas_storage.toml", "prices.volatility.gas.short=0"},
        std::pair{"bermudan_put.toml", "prices.volatility.stock.long=0"},
        std::pair{"plant_one_factor.toml", "prices.volatility.ethanol.long=0"}}) {
    Settings settings = methods;
    settings.emplace_back(still);
    if (std::string_view(file).starts_with("plant")) {
      settings.emplace_back("prices.curves.ethanol=3");
    }
    const Model model(file, settings);
    const double exact = number(model.fit("fixed"), "objective");
    EXPECT_GT(exact, 0);
    for (const char* method : {"lsm", "smooth", "cbcd", "whole", "strips"}) {
      const Evaluation result = measure(model, method);
      EXPECT_NEAR(result.lower->mean, exact, 1e-9 * exact) << file << ' ' << method;
      EXPECT_NEAR(result.dual->mean, exact, 1e-9 * exact) << file << ' ' << method;
    }
  }
}

// Published January, at the paper's 70,000 training paths.
class January : public testing::Test {
 protected:
  void SetUp() override {
    if (!published_data()) {
      GTEST_SKIP() << kNoPublishedData;
    }
  }
  static constexpr const char* kFile = "ethanol_2011_jan.toml";
  static constexpr double kLow = 19.016;  // From an independent implementation.
  static constexpr double kHigh = 19.103;
};

TEST_F(January, LsmReproducesThePaper) {
  const Model model(kFile, {});
  const Evaluation result = measure(model, "lsm");
  EXPECT_NEAR(result.dual->mean, 20.96, 0.015 * 20.96);
  EXPECT_NEAR(result.lower->mean, 18.43, 0.015 * 18.43);
  EXPECT_NEAR(measure(model, "hindsight").dual->mean, 22.3, 0.015 * 22.3);
  EXPECT_EQ(number(model.fit("static"), "objective"), 0);
}

// The start from `lsm`, which leaves all the work to the LPs, is checked by `scripts/bench
// backends`.
TEST_F(January, CbcdReproducesThePaper) {
  const Evaluation result = measure(Model(kFile, {}), "po");
  EXPECT_NEAR(result.dual->mean, 19.90, 0.015 * 19.90);
  EXPECT_GE(result.lower->mean, 18.3);
}

TEST_F(January, SpreadOptionsAndAdaptiveLsmCloseTheGap) {
  const Model model(kFile,
                    {"simulation.evaluation_paths=50000", "methods.lsm.basis=spread_options"});
  for (const auto& [method, most] : {std::pair{"lsm", 0.007}, std::pair{"adaptive", 0.001}}) {
    const Evaluation result = measure(model, method);
    expect_covers(result, kLow, kHigh);
    EXPECT_LE(gap(result), most) << method;
  }
}

TEST_F(January, StaticValuesMatchAnIndependentImplementation) {
  const Model model(
      kFile, {"prices.first_month=11", "prices.curves=priceModelInitCondnInputFile_Nov.txt"});
  EXPECT_NEAR(number(model.fit("static"), "objective"), 0.1275, 5e-5);
}

}  // namespace
}  // namespace pathwise::test
