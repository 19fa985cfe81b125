// What the bounds rest on: exact expectations, fresh paths, and a check that notices when not.
#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "base/algebra/moments.hpp"
#include "bounds/simulation/simulator.hpp"
#include "checks.hpp"
#include "pathwise/toolkit/regression.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

// From one history up to `from`, simulates many futures, and compares each function's mean at
// `to` with its stated expectation.
void expect_exact_expectations(const Model& model, const Basis& basis, int from, int to) {
  const Problem& problem = model.problem();
  const int stages = problem.simulation.stages;
  const int shocks = problem.prices->shocks();
  Matrix history((stages - 1) * shocks, kBatch);
  draw_normals(7, Stream::verification, 0, history);
  std::vector<Matrix> storage(stages);
  std::vector<WritableCurves> curves(stages);
  for (int stage = 0; stage < stages; ++stage) {
    const int contracts = (stages - stage) * problem.commodities;
    curves[stage] = {stage, problem.commodities, storage[stage].reshape(contracts, kBatch)};
  }
  Matrix normals = history;
  Matrix values(basis.size(to), kBatch);
  std::vector<Moments> means(values.rows());
  for (int batch = 1; batch <= 500; ++batch) {
    draw_normals(7, Stream::verification, batch * kBatch, normals);
    for (int row = 0; row < from * shocks; ++row) {
      std::ranges::fill(normals[row], history[row][0]);
    }
    problem.prices->simulate(normals, curves);
    basis.evaluate(to, curves[to], values);
    for (int function = 0; function < values.rows(); ++function) {
      means[function].add_pairs(values[function]);
    }
  }
  basis.evaluate(to, curves[from], values);
  for (int function = 0; function < values.rows(); ++function) {
    // The floor is for hinges so far away that no simulated path reaches them.
    EXPECT_NEAR(means[function].mean(), values[function][0],
                5 * means[function].standard_error() + 1e-5)
        << basis.function_name(to, function) << " at stage " << to << " from " << from;
  }
}

void expect_exact_bases(const std::string& file) {
  const Model model(file, {"simulation.stages=14", "methods.po.basis=spread_options"});
  for (const char* method : {"lsm", "po"}) {
    for (const auto& [from, to] : {std::pair{0, 1}, {0, 3}, {6, 7}, {6, 9}, {10, 12}}) {
      expect_exact_expectations(model, *model.basis(method), from, to);
    }
  }
}

TEST(Expectations, AgreeWithSimulationUnderTwoFactors) { expect_exact_bases("ethanol_jan.toml"); }

TEST(Expectations, AgreeWithSimulationUnderFactorLoadings) {
  if (!published_data()) {
    GTEST_SKIP() << kNoPublishedData;
  }
  expect_exact_bases("ethanol_2011_jan.toml");
}

TEST(TwoFactor, LogPricesHaveTheVarianceOfTheModelsIntegral) {
  const Model model("gas_storage.toml", {"prices.volatility.gas.long=0.3",
                                         R"(prices.correlations=[["gas.long", "gas.short", -1]])"});
  const auto paths = model.context().simulate(Sample::training, 200'000, 4);
  Moments price;
  Moments square;
  double variance = 0;
  for (int k = 0; k < 1000; ++k) {  // Six months, of the contract for the ninth.
    variance += std::pow(0.3 - 0.6 * std::exp(-1.5 * (0.75 - (k + 0.5) / 2000)), 2) / 2000;
  }
  for (int batch = 0; batch < paths->batches(); ++batch) {
    const auto forward = paths->curves(batch, 6).forward(0, 9);
    price.add_pairs(forward);
    for (int path = 0; path < kBatch; path += 2) {
      square.add(std::pow(std::log(forward[path] / 3.9) + variance / 2, 2));
    }
  }
  EXPECT_NEAR(price.mean(), 3.9, 4 * price.standard_error());
  EXPECT_NEAR(square.mean(), variance, 4 * square.standard_error());
}

TEST(Polynomial, EachFamilyAndTheLimitOnMaturitiesChangeTheFunctions) {
  const auto size = [](const std::string& option) {
    return Model("ethanol_jan.toml", {"methods.lsm.basis." + option}).basis("lsm")->size(1);
  };
  EXPECT_EQ(size("constant=true"), 274);
  EXPECT_EQ(size("constant=false"), 273);
  EXPECT_EQ(size("linear=false"), 274 - 69);
  EXPECT_EQ(size("squares=false"), 274 - 69);
  EXPECT_EQ(size("cross_commodity=false"), 274 - 69);
  EXPECT_EQ(size("cross_maturity=false"), 274 - 66);
  EXPECT_EQ(size("maturities=2"), 22);
}

/// Overstates by 1% the expectations of the stages from `first` to `last`.
class Biased final : public ValueFunction {
 public:
  Biased(std::shared_ptr<const ValueFunction> values, int first, int last)
      : values_(std::move(values)), first_(first), last_(last) {}
  [[nodiscard]] int maturities() const override { return values_->maturities(); }
  void expected(int stage, std::span<const int> modes, const Curves& curves,
                Rows<double> out) const override {
    values_->expected(stage, modes, curves, out);
    if (stage >= first_ && stage <= last_ && curves.stage() < stage) {
      scale_by(out.all(), 1.01);
    }
  }

 private:
  std::shared_ptr<const ValueFunction> values_;
  int first_;
  int last_;
};

TEST(PenaltyCheck, CatchesAnErrorOfOnePercentAtOneStageAndWithholdsTheBounds) {
  const Model model("ethanol_jan.toml",
                    {"simulation.training_paths=10000", "methods.lsm.basis.maturities=3"});
  const Evaluation result =
      model.evaluate({.penalty = std::make_shared<Biased>(model.fit("lsm").values, 5, 5)});
  EXPECT_FALSE(result.penalty_check->passed);
  EXPECT_NE(result.penalty_check->worst.find("at stage 5"), std::string::npos);
  EXPECT_FALSE(result.dual.has_value());
}

TEST(PenaltyCheck, CatchesASharedErrorOfOnePercentOnFewPaths) {
  const Model model("plant_one_factor.toml", {"simulation.evaluation_paths=10000"});
  const Evaluation result =
      model.evaluate({.values = std::make_shared<Biased>(model.fit("lsm").values, 1, 23)});
  EXPECT_FALSE(result.penalty_check->passed);
  EXPECT_FALSE(result.lower.has_value());
  EXPECT_TRUE(result.lower_plain.has_value());
}

TEST(PenaltyCheck, RaisesNoFalseAlarmOnFewPathsOrHeavyTails) {
  int with_bounds = 0;
  for (int seed = 1; seed <= 120; ++seed) {
    const Model model(
        "bermudan_put.toml",
        {set("simulation.seed", seed), set("simulation.evaluation_paths", 4 << (seed % 12)),
         "simulation={stages=6, stages_per_year=5, training_paths=500}", "methods.lsm.plugin=lsm",
         "asset.payoff=call", set("prices.volatility.stock.long", 0.1 + 0.3 * (seed % 5))});
    for (const char* method : {"lsm", "adaptive"}) {
      const Evaluation result = model.evaluate(model.fit(method));
      const PenaltyCheck check = result.penalty_check.value();
      EXPECT_TRUE(check.passed) << method << ", seed " << seed << ": " << check.worst;
      with_bounds += result.dual && check.tests > 0 ? 1 : 0;
    }
  }
  // A run that is withheld for another cause, or tests nothing, says little about false alarms.
  EXPECT_GE(with_bounds, 2 * 120 * 9 / 10);
}

TEST(LowerBound, OnAMillionPathsTheControlVariateChangesOnlyTheNoise) {
  const Model model("ethanol_jan.toml",
                    {"simulation.training_paths=10000", "simulation.evaluation_paths=1000000",
                     "methods.adaptive.effort=0.3"});
  const Evaluation result = measure(model, "adaptive");
  EXPECT_NEAR(result.lower->mean, result.lower_plain->mean, 4 * result.lower_plain->se);
  EXPECT_LT(result.lower->se, result.lower_plain->se / 10);
  expect_covers(result, 19.638, 19.655);
}

TEST(StandardErrors, MatchTheScatterOverSeeds) {
  Moments scatter;
  Moments stated;
  for (int seed = 1; seed <= 60; ++seed) {
    const Model model("gas_storage.toml",
                      {set("simulation.seed", seed), "methods.h.plugin=hindsight",
                       "simulation.evaluation_paths=2000"});
    const Estimate dual = *measure(model, "h").dual;
    scatter.add(dual.mean);
    stated.add(dual.se);
  }
  EXPECT_NEAR(std::sqrt(scatter.variance()) / stated.mean(), 1, 4 / std::sqrt(2.0 * 60));
}

TEST(Threads, OneTwoAndFiveGiveIdenticalNumbers) {
  const auto numbers = [](const char* threads) {
    nlohmann::json methods =
        runexp({experiment("ethanol_jan.toml"), "--json", "--threads", threads, "--set",
                "simulation={stages=7, training_paths=3001, evaluation_paths=5000}", "--set",
                "methods.strips={plugin='po_smooth', basis='spread_options'}"})
            .json()["runs"][0]["methods"];
    EXPECT_FALSE(methods.empty());
    for (nlohmann::json& method : methods) {
      EXPECT_EQ(method["status"], "ok");
      method.erase("seconds");
      method["diagnostics"].erase("lp_seconds");
    }
    return methods.dump();
  };
  const std::string serial = numbers("1");
  EXPECT_EQ(numbers("2"), serial);
  EXPECT_EQ(numbers("5"), serial);
}

struct Bump {
  std::string file;
  std::string commodity;
  int index = 0;  // Of the commodity.
  std::vector<int> stages;
};

TEST(Deltas, AgreeWithCentralDifferencesOnCommonPaths) {
  for (const Bump& bump : {Bump{"gas_storage.toml", "gas", 0, {0, 3, 9}},
                           Bump{"plant_one_factor.toml", "corn", 1, {2, 8}},
                           Bump{"swing_put.toml", "stock", 0, {6, 11}}}) {
    const std::vector<std::string> settings = {
        "simulation={stages=12, training_paths=8000, evaluation_paths=40000}",
        "methods.adaptive.plugin=adaptive_lsm", "methods.fixed.plugin=static"};
    const Model model(bump.file, settings);
    for (const int stage : bump.stages) {
      const auto value = [&](const char* method, double change) {
        std::vector<double> curve(12);
        for (int k = 0; k < 12; ++k) {
          curve[k] = model.problem().prices->initial_forward(bump.index, k);
        }
        curve[stage] += change;
        std::vector<std::string> bumped = settings;
        bumped.push_back(set("prices.curves." + bump.commodity, curve));
        return measure(Model(bump.file, bumped), method).lower->mean;
      };
      const auto difference = [&](const char* method, double share) {
        const double change = share * model.problem().prices->initial_forward(bump.index, stage);
        return (value(method, change) - value(method, -change)) / (2 * change);
      };
      SCOPED_TRACE(bump.file + " at stage " + std::to_string(stage));
      const Estimate delta = measure(model, "adaptive").behaviour->deltas[bump.index][stage];
      // The difference has the noise of two fits.
      EXPECT_NEAR(delta.mean, difference("adaptive", 1e-3), 4 * delta.se + 0.01);
      EXPECT_NEAR(measure(model, "fixed").behaviour->deltas[bump.index][stage].mean,
                  difference("fixed", 1e-7), 1e-5);
    }
  }
}

TEST(Behaviour, AStoreSellsWhatItBuysLessFuel) {
  const Behaviour behaviour = *measure(Model("gas_storage.toml", {}), "rolling").behaviour;
  const auto total = [](const std::vector<double>& by_stage) {
    return std::reduce(by_stage.begin(), by_stage.end());
  };
  EXPECT_GT(total(behaviour.sales[0]), 0);
  EXPECT_NEAR(total(behaviour.purchases[0]) / 1.01, total(behaviour.sales[0]) / 0.995, 1e-6);
  EXPECT_EQ(behaviour.end_shares.back(), 1);
  EXPECT_NEAR(total(behaviour.cash_flow.shares), 1, 1e-12);
}

}  // namespace
}  // namespace pathwise::test
