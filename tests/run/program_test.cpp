// What runexp prints, and its exit status.
#include <cmath>
#include <random>

#include "output/results/run_document.hpp"
#include "output/summary/number_text.hpp"
#include "pathwise/run.hpp"
#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

using Program = Workbench;

TEST_F(Program, BadArgumentsExitWithTwoAndNameTheCause) {
  const std::vector<std::pair<Arguments, std::string>> cases{
      {{"--jsno"}, "did you mean \"--json\""},
      {{"--thr", "2"}, "unknown option \"--thr\""},
      {{"--threads", "0"}, "from 1 to"},
      {{"--threads", "2x"}, "not \"2x\""},
      {{"--threads=99999999999"}, "from 1 to"},
      {{"--out", "--json"}, "--out"},
      {{"--out", ""}, "--out needs a value"},
      {{"--out", "a", "--out", "b"}, "only once"},
      {{"--out", "experiment.toml"}, "is not a folder"},
      {{"--check", "--out", "experiment.toml/below"}, "cannot be made"},
      {{"--only", "lsm,"}, "empty name"},
      {{"--only", "lms"}, "lms"},
      {{"--check", "--verify"}, "exclude each other"},
      {{"another.toml"}, "only once"}};
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_EQ(outcome.out, "");
  }
  EXPECT_EQ(fits(), 0);
  EXPECT_EQ(runexp({}).status, 2);
}

// Without volatility each of the four stages before the last earns 10 * 2 - 19.
TEST_F(Program, JsonHoldsTheKnownAnswerOfACertainMarket) {
  const Outcome outcome = run({"--json", "--set", "prices.volatility.fuel.long=0"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.err, "");
  json document = outcome.json();
  EXPECT_EQ(document["format"], 1);
  json& result = document["runs"][0];
  EXPECT_TRUE(result.at("case").is_null());
  EXPECT_EQ(result["grid"], json::object());
  EXPECT_NEAR(result["best"]["lower"], 4, 1e-9);
  EXPECT_NEAR(result["best"]["dual"], 4, 1e-9);
  EXPECT_EQ(result["settings"]["methods"]["lsm"]["basis"]["plugin"], "polynomial");

  json plan = outcome.method("static");
  EXPECT_TRUE(plan.at("dual").is_null());
  EXPECT_THAT(plan["deltas"]["fuel"].get<std::vector<double>>(),
              testing::Pointwise(testing::DoubleNear(1e-6), {10, 10, 10, 10, 0}));
  EXPECT_NEAR(plan["sales"]["fuel"][0], 10, 1e-6);
  EXPECT_EQ(plan["purchases"]["fuel"][0], 0);
  EXPECT_TRUE(outcome.method("scripted").at("deltas").is_null());
}

TEST_F(Program, BestTakesEachEndFromTheMethodThatIsBestThere) {
  json result = run({"--json", "--set", "simulation.evaluation_paths=20000"}).json()["runs"][0];
  json& methods = result["methods"];
  const double lower = std::max(methods[0]["lower"]["mean"], methods[1]["lower"]["mean"]);
  const double dual = std::min(methods[1]["dual"]["mean"], methods[2]["dual"]["mean"]);
  ASSERT_LT(lower, dual) << "bounds that cross have a rule of their own";
  EXPECT_EQ(result["best"]["lower"], lower);
  EXPECT_EQ(result["best"]["dual"], dual);
  EXPECT_DOUBLE_EQ(result["best"]["gap"], (dual - lower) / dual);
  EXPECT_EQ(result["best"]["lower_method"], "lsm");
}

TEST_F(Program, GapIsNullWhenTheDualBoundIsZero) {
  const Arguments worthless{"--set", "asset.production_cost=1e3", "--only", "static,scripted"};
  EXPECT_THAT(run(worthless).out, Not(HasSubstr("nan")));
  Arguments as_json = worthless;
  as_json.emplace_back("--json");
  json best = run(as_json).json()["runs"][0]["best"];
  EXPECT_EQ(best["dual"], 0);
  EXPECT_TRUE(best.at("gap").is_null());
}

TEST_F(Program, TableShowsTheBoundsAndTheDecision) {
  const Outcome outcome = run({"--set", "prices.volatility.fuel.long=0", "--only", "static"});
  EXPECT_THAT(outcome.out, testing::ContainsRegex("static +4 "));
  EXPECT_THAT(outcome.out, HasSubstr("static: objective = 4\n"));
  EXPECT_THAT(outcome.out, HasSubstr("Decision now: produce"));
  EXPECT_THAT(run().out, HasSubstr("Certified interval"));
}

TEST_F(Program, AMethodThatFailsLeavesTheOthersToReport) {
  for (const std::string act : {"throw", "throw_int", "be_biased"}) {
    const Outcome outcome = run(
        {"--json", "--set", "methods.scripted.act=" + act, "--set", "methods.last.plugin=static"});
    EXPECT_EQ(outcome.status, 1) << act;
    json failed = outcome.method("scripted");
    EXPECT_EQ(failed["status"], "failed");
    EXPECT_TRUE(failed.at("dual").is_null());
    EXPECT_THAT(outcome.err, HasSubstr(failed["error"].get<std::string>()));
    EXPECT_EQ(outcome.method("last")["status"], "ok");
    EXPECT_EQ(outcome.json()["runs"][0]["best"]["dual_method"], "lsm");
  }
}

TEST_F(Program, ASettingThatIsRefusedDuringTheFitIsStillBadInput) {
  const Outcome outcome = run({"--json", "--set", "methods.scripted.act=refuse"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("\"methods.scripted.act\" is refused late"));
  EXPECT_EQ(outcome.method("lsm")["status"], "ok");
}

TEST_F(Program, WarnsOnlyWhenTheObjectiveIsFarBelowTheDualBound) {
  const auto with_objective = [&](double objective) {
    return run({"--json", "--quiet", "--only", "scripted", "--set",
                "methods.scripted.objective=" + std::to_string(objective)});
  };
  const Outcome low = with_objective(0);
  EXPECT_EQ(low.status, 0);
  EXPECT_THAT(low.err, HasSubstr("more paths are the remedy"));
  EXPECT_EQ(low.method("scripted")["warnings"].size(), 1);

  json dual = low.method("scripted")["dual"];
  const double noise = 3.5 * dual["se"].get<double>();
  ASSERT_GT(noise, 0.05 * dual["mean"].get<double>());
  EXPECT_EQ(with_objective(dual["mean"].get<double>() - noise).err, "");
}

TEST_F(Program, CheckEstimatesMemoryAndComputesNothing) {
  const Outcome outcome = run({"--check", "--out", "out"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, testing::ContainsRegex("memory: [0-9]+ MB"));
  EXPECT_EQ(fits(), 0);
  EXPECT_FALSE(exists("out"));
}

TEST_F(Program, ABadLastRunStopsASweepBeforeItsFirst) {
  write_experiment("[sweep.cases]\ngood = {}\nbad = { 'asset.quantiy' = 1 }\n");
  const Outcome outcome = run({"--out", "out"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("asset.quantiy"));
  EXPECT_EQ(fits(), 0);
  EXPECT_FALSE(exists("out"));
}

TEST_F(Program, ASweepGoesOnAfterAFailureAndEndsWithAComparison) {
  write_experiment(
      "[sweep.cases]\nz = { 'methods.scripted.act' = 'throw' }\na = {}\n"
      "[sweep.grid]\n'simulation.seed' = [5, 6]\n");
  const Outcome outcome = run({"--json"});
  EXPECT_EQ(outcome.status, 1);
  json runs = outcome.json()["runs"];
  ASSERT_EQ(runs.size(), 4);
  EXPECT_EQ(runs[1]["case"], "z");
  EXPECT_EQ(runs[1]["grid"], json({{"simulation.seed", 6}}));
  EXPECT_EQ(runs[1]["status"], "failed");
  EXPECT_EQ(runs[3]["status"], "ok");
  EXPECT_EQ(runs[3]["methods"][1]["dual"],
            run({"--json", "--only", "lsm"}).method("lsm", 1)["dual"]);
  EXPECT_THAT(run().out, testing::ContainsRegex("Comparison of 4 runs.*z +6 +scripted +failed"));
}

TEST_F(Program, MemoryDoesNotGrowWithTheNumberOfRuns) {
#ifdef PATHWISE_SANITIZED
  GTEST_SKIP() << "AddressSanitizer holds on to freed memory";
#endif
  const auto sweep = [&](int runs) {
    std::string seeds;
    for (int seed = 1; seed <= runs; ++seed) {
      seeds += std::to_string(seed) + ",";
    }
    write_experiment("padding = 5000\n[sweep.grid]\n'simulation.seed' = [" + seeds + "]\n");
    return run({"--json", "--only", "scripted", "--out", "out" + std::to_string(runs)});
  };
  const Outcome few = sweep(10);
  const Outcome many = sweep(100);
  ASSERT_EQ(many.status, 0) << many.err;
  EXPECT_EQ(many.out, read("out100/results.json"));
  EXPECT_THAT(many.out, HasSubstr("\"run\": 100,"));
  EXPECT_LT(many.peak_bytes - few.peak_bytes, 0.3 * many.out.size());
}

TEST_F(Program, TheLibraryCallReturnsWhatTheProgramPrints) {
  write_experiment("[sweep.grid]\n'simulation.seed' = [5, 6]\n");
  Request request{.file = folder / "experiment.toml",
                  .only = {"static", "lsm"},
                  .plugin_path = {std::filesystem::path(SCRIPTED_PLUGIN).parent_path()}};
  const Results results = run_experiment(request);
  const Outcome printed = run({"--json", "--only", "static,lsm"});
  EXPECT_TRUE(results.ok);
  EXPECT_EQ(without_times(results.json), without_times(printed.out));
  const RunResult& second = results.runs.at(1);
  EXPECT_THAT(second.grid, testing::ElementsAre(testing::Pair("simulation.seed", "6")));
  EXPECT_EQ(second.methods.at(1).dual.value().mean, printed.method("lsm", 1)["dual"]["mean"]);
  EXPECT_EQ(second.gap.value(), printed.json()["runs"][1]["best"]["gap"]);

  request.interrupted = [] { return true; };
  EXPECT_THROW(run_experiment(request), Interrupted);
  EXPECT_THROW(run_experiment({.file = folder / "absent.toml"}), InputError);
}

TEST(BestInterval, IgnoresALuckyEstimateOnlyIfTheBoundsCross) {
  const auto best_lower = [](Estimate noisy) {
    const Json header{{"run", 1},        {"case", nullptr},
                      {"grid", nullptr}, {"replication", nullptr},
                      {"status", "ok"},  {"error", nullptr}};
    const Json methods = {{{"name", "sharp"},
                           {"lower", json_of(Estimate{6.500, 0.001})},
                           {"dual", json_of(Estimate{6.506, 0.001})}},
                          {{"name", "noisy"}, {"lower", json_of(noisy)}}};
    return run_document(header, methods, std::nullopt)["best"]["lower_method"].get<std::string>();
  };
  EXPECT_EQ(best_lower({6.505, 0.02}), "noisy");
  EXPECT_EQ(best_lower({6.52, 0.02}), "sharp");
}

TEST(Numbers, ReadWellAtEveryScale) {
  const auto shown = [](Estimate bound) { return format_bound(bound); };
  EXPECT_EQ(shown({18.4912, 0.0213}), "18.491 (0.021)");
  EXPECT_EQ(shown({0.00123456, 0.0000078}), "0.0012346 (0.0000078)");
  EXPECT_EQ(shown({-12345678.9, 4321.2}), "-12,345,700 (4,300)");
  EXPECT_EQ(shown({-1e-14, 0.2}), "0.00 (0.20)");
  EXPECT_EQ(shown({6.5051234, 0.000012}), "6.505123 (0.000012)");
  EXPECT_EQ(shown({4, 1e-16}), "4 (0)");
  EXPECT_EQ(shown({108926.5912, 0}), "108,926.59 (0)");
  EXPECT_EQ(format_gap(-0.00012), "-0.012%");
  EXPECT_EQ(format_gap(-1e-15), "0.00%");
  EXPECT_EQ(format_gap(1.23e-6), "0.00012%");
}

TEST(Numbers, HaveTheDigitsOfTheirErrorAndIntervalsAreRoundedOutward) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> exponent(-20, 20);
  for (int trial = 0; trial < 2000; ++trial) {
    const double mean = std::pow(10, exponent(random)) * (trial % 2 == 0 ? 1 : -1);
    const double se = std::abs(mean) * std::pow(10, -trial % 7);
    const auto shown = [&](Rounding rounding) {
      std::string text = format_amount(mean, se, rounding);
      EXPECT_LE(text.size(), 20) << text;
      std::erase(text, ',');
      return std::stod(text);
    };
    EXPECT_NEAR(shown(Rounding::nearest), mean, 0.051 * se);
    EXPECT_LE(shown(Rounding::down), mean + 1e-4 * se);
    EXPECT_GE(shown(Rounding::up), mean - 1e-4 * se);
  }
}

}  // namespace
}  // namespace pathwise::test
