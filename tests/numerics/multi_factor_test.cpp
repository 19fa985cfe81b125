// multi_factor, against its definition and against two_factor.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "model.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;

const std::string kSeasonal =
    "prices={plugin='multi_factor', curves={stock=40, cash=1}, factors={cash={}, stock={"
    "level={volatility=0.2}, winter={volatility=0.3, peak_month=2}, spot={volatility=0.5, "
    "mean_reversion=3, by_month=[2, 2, 1, 1, 1, 0.5, 0.5, 0.5, 1, 1, 1, 2]}}}, "
    "correlations=[['stock.level', 'stock.spot', -0.4]]}";

std::string horizon(const char* step, int stages) {
  return fmt::format(
      "simulation={{start=2025-04-01, step='{}', stages={}, training_paths=2000, "
      "evaluation_paths=2000}}",
      step, stages);
}

/// Of the log price until a delivery `years` ahead, with those seasonal weights.
double variance(double years, double winter, double spot) {
  const double fading = 0.5 * spot;
  return (0.04 + std::pow(0.3 * winter, 2)) * years +
         fading * fading * (1 - std::exp(-6 * years)) / 6 -
         2 * 0.4 * 0.2 * fading * (1 - std::exp(-3 * years)) / 3;
}

struct Delivery {
  const char* step;
  int stage;
  double variance;
};

const std::array kDeliveries{
    Delivery{"month", 10, variance(10 / 12.0, 1, 2)},
    Delivery{"month", 4, variance(4 / 12.0, -1, 0.5)},
    Delivery{"quarter", 3, variance(0.75, (1 + std::sqrt(3)) / 3, 5 / 3.0)},
    Delivery{"day", 20, variance(20 / 365.0, std::cos(2 * std::numbers::pi * 79 / 365), 1)},
    Delivery{"week", 37, variance(259 / 365.0, std::cos(2 * std::numbers::pi * 47 / 365), 2)}};

TEST(MultiFactor, LoadingsAddUpToTheVarianceOfItsDefinition) {
  for (const auto& [step, stage, exact] : kDeliveries) {
    const Model model("bermudan_put.toml", {kSeasonal, horizon(step, stage + 1)});
    const PriceModel& prices = *model.problem().prices;
    std::vector<double> loadings(prices.shocks());
    double sum = 0;
    for (int from = 0; from < stage; ++from) {
      find_capability<GaussianLogPrices>(prices)->loadings(from, 1, stage, loadings);
      sum += dot(loadings, loadings);
    }
    EXPECT_NEAR(sum, exact, 1e-12) << step;
  }
}

TEST(MultiFactor, AEuropeanPutHasBlacksPrice) {
  for (const auto& [step, stage, exact] : kDeliveries) {
    const Model model("bermudan_put.toml", {kSeasonal, horizon(step, stage + 1),
                                            fmt::format("asset.first_exercise_stage={}", stage)});
    const Evaluation result = model.evaluate(model.fit("adaptive"));
    const double black = 40 * std::erf(std::sqrt(exact / 8));
    EXPECT_NEAR(result.lower->mean, black, 4 * result.lower->se) << step;
    EXPECT_NEAR(result.dual->mean, black, 4 * result.dual->se) << step;
    EXPECT_LT(result.dual->se, 0.002 * black) << step;
  }
}

TEST(MultiFactor, PassesTheChecksOfAPriceModel) {
  const Outcome outcome = runexp({experiment("bermudan_put.toml"), "--verify", "--only=adaptive",
                                  "--set=" + kSeasonal, "--set=" + horizon("month", 6)});
  EXPECT_EQ(outcome.status, 0) << outcome.out;
}

TEST(MultiFactor, TwoFactorIsACaseOfIt) {
  const auto run = [](const char* keys) {
    return runexp({experiment("bermudan_put.toml"), "--json", "--only=adaptive",
                   "--set=" + horizon("month", 6),
                   fmt::format("--set=prices={{curves.stock=40, {}}}", keys)})
        .json()["runs"][0];
  };
  const nlohmann::json two =
      run("plugin='two_factor', volatility.stock={short=0.4, mean_reversion=2}");
  EXPECT_EQ(two["best"], run("plugin='multi_factor', factors.stock={long.volatility=0, "
                             "short={volatility=0.4, mean_reversion=2}}")["best"]);
  EXPECT_EQ(two["settings"]["prices"]["volatility"]["stock"]["long"], 0);
}

TEST(MultiFactor, RefusesWhatItCannotMean) {
  const auto with = [](const char* factor) {
    return refusal("bermudan_put.toml",
                   {fmt::format("prices={{plugin='multi_factor', curves.stock=40, "
                                "factors.stock.a={{{}}}}}",
                                factor)});
  };
  EXPECT_THAT(with("mean_reversion=2"), HasSubstr("needs a \"volatility\""));
  EXPECT_THAT(with("volatility=30"), HasSubstr("30% is written 0.3"));
  EXPECT_EQ(with("volatility=30, mean_reversion=1000"), "accepted");
  EXPECT_THAT(with("volatility=0.3, peak_month=2"), HasSubstr("simulation.start"));
  EXPECT_THAT(with("volatility=0.3, by_month=[1, 2]"), HasSubstr("twelve numbers"));
  EXPECT_THAT(with("volatility=0.3, by_month='fitted'"), HasSubstr("no \"history\""));
}

}  // namespace
}  // namespace pathwise::test
