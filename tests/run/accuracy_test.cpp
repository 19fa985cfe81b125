// simulation.accuracy, as a user meets it.
#include <cmath>

#include "workbench.hpp"

namespace pathwise::test {
namespace {

class Accuracy : public Workbench {
 protected:
  Accuracy() { write_experiment("[methods.adaptive]\nplugin = 'adaptive_lsm'\n"); }

  /// With the experiment's own paths taken back.
  [[nodiscard]] Outcome ask(const std::string& accuracy, Arguments more) const {
    more.insert(more.begin(),
                "--set=simulation={training_paths='unset', evaluation_paths='unset', accuracy=" +
                    accuracy + "}");
    return run(more);
  }
};

double width_in(const json& method) {
  const double lower = method["lower"]["mean"];
  const double noise = method["lower"]["se"].get<double>() + method["dual"]["se"].get<double>();
  return (method["dual"]["mean"].get<double>() - lower + 2 * noise) / lower;
}

TEST_F(Accuracy, IsReachedAndHoldsBlacksPrice) {
  const double value = 36 * std::erf(0.1 / std::sqrt(2.0));  // At the money, with σ√T = 0.2.
  for (const double accuracy : {0.01, 0.0002}) {
    const json put = runexp({experiment("bermudan_put.toml"), "--json",
                             "--set=simulation={stages=5, stages_per_year=4, accuracy=" +
                                 std::to_string(accuracy) + "}",
                             "--set=asset={strike=36, first_exercise_stage=4}",
                             "--set=prices={interest_rate=0, curves.stock=36}"})
                         .method("adaptive");
    EXPECT_LE(width_in(put), accuracy);
    EXPECT_NEAR(put["accuracy"]["width"], width_in(put), 1e-9);
    EXPECT_EQ(put["accuracy"]["stopped_by"], "accuracy");
    EXPECT_NEAR(put["lower"]["mean"], value, accuracy * value);
  }
}

TEST_F(Accuracy, TheRecordedChoicesRepeatTheBoundsOnAnyThreads) {
  const Outcome asked = ask("0.0001", {"--json", "--only=adaptive", "--threads=1"});
  EXPECT_EQ(without_times(asked.out),
            without_times(ask("0.0001", {"--json", "--only=adaptive", "--threads=3"}).out));
  const json method = asked.method("adaptive");
  const json& rounds = method["accuracy"]["rounds"];
  ASSERT_EQ(std::ranges::count(rounds, true,
                               [](const json& round) { return round["final"].get<bool>(); }),
            1);
  EXPECT_GT(rounds.size(), 2U);
  EXPECT_FALSE(asked.json()["runs"][0]["settings"]["methods"]["adaptive"].contains("effort"));

  Arguments choices = {"--json", "--only=adaptive"};
  for (const auto& choice : method["accuracy"]["chosen"].items()) {
    choices.push_back("--set=" + choice.key() + "=" + choice.value().dump());
  }
  const json again = run(choices).method("adaptive");
  EXPECT_EQ(again["lower"], method["lower"]);
  EXPECT_EQ(again["dual"], method["dual"]);
  EXPECT_TRUE(again["accuracy"].is_null());
}

TEST_F(Accuracy, WhatTheUserGivesIsKeptAndBlamed) {
  const Arguments given = {"--json", "--only=adaptive", "--set=methods.adaptive.effort=0.2"};
  Arguments asked = given;
  asked.emplace_back("--set=simulation.accuracy=1e-6");
  const Outcome outcome = run(asked);
  EXPECT_EQ(outcome.method("adaptive")["dual"], run(given).method("adaptive")["dual"]);
  EXPECT_EQ(outcome.method("adaptive")["accuracy"]["chosen"], json::object());
  EXPECT_EQ(outcome.json()["runs"][0]["accuracy"]["stopped_by"], "settings");
  EXPECT_EQ(outcome.err, "");
  asked.emplace_back("--set=methods.adaptive.effort=unset");
  EXPECT_EQ(run(asked).method("adaptive")["accuracy"]["chosen"].size(), 1U);
}

TEST_F(Accuracy, AShortfallIsToldWithItsCause) {
  const Outcome outcome = ask("1e-5", {"--only=static,lsm", "--out=out"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, HasSubstr("The accuracy of 0.001% is NOT reached"));
  EXPECT_THAT(outcome.out, HasSubstr("training_paths = 20,000"));
  EXPECT_THAT(outcome.err, HasSubstr("no fit within reach closes the gap"));
  EXPECT_THAT(read("out/answer.csv"), testing::EndsWith(",\"gap\",,,,,\n"));
  EXPECT_THAT(ask("0.1", {"--only=static"}).out, HasSubstr("no method gives both bounds"));
}

TEST_F(Accuracy, OneThatIsOutOfReachGivesNoWiderIntervalThanAnEasierOne) {
  const auto accuracy_of = [&](const std::string& asked) {
    return ask(asked, {"--json", "--only=lsm"}).method("lsm")["accuracy"];
  };
  const json hopeless = accuracy_of("1e-8");
  ASSERT_EQ(hopeless["reached"], false);
  const double width = hopeless["width"];
  for (const double factor : {0.5, 1.1, 1.5, 3.0}) {
    EXPECT_LE(width, accuracy_of(std::to_string(factor * width))["width"]) << factor;
  }
}

TEST_F(Accuracy, OneMethodThatReachesItIsEnough) {
  const Outcome outcome = ask("0.002", {"--json", "--only=static,lsm,adaptive"});
  EXPECT_EQ(outcome.method("static")["accuracy"]["stopped_by"], "one_bound");
  EXPECT_EQ(outcome.json()["runs"][0]["accuracy"]["reached"], true);
  EXPECT_EQ(outcome.err, "");
}

TEST_F(Accuracy, ALargerFitThatFailsGivesWayToTheOneBefore) {
  const Arguments small = {"--json", "--only=scripted", "--set=methods.scripted.act=stay_small"};
  // A little below its gap, more training paths seem worth a try.
  const double gap = ask("1e-4", small).method("scripted")["accuracy"]["rounds"].back()["gap"];
  const Outcome outcome = ask(std::to_string(0.8 * gap), small);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("in vain: it was told to throw"));
  EXPECT_EQ(outcome.method("scripted")["accuracy"]["chosen"]["simulation.training_paths"], 20'000);
}

TEST_F(Accuracy, ASavedResultServesOnlyTheSameRequest) {
  const Arguments saved = {"--only=scripted", "--out=out"};
  ASSERT_EQ(ask("0.01", saved).status, 0);
  ASSERT_EQ(ask("0.01", saved).status, 0);
  EXPECT_EQ(fits(), 1);
  ASSERT_EQ(ask("0.01", {saved[0], saved[1], "--set=simulation.evaluation_paths=50000"}).status, 0);
  EXPECT_EQ(fits(), 2);
}

TEST_F(Accuracy, ACertainValueOfZeroHasNoWidth) {
  const Outcome outcome =
      ask("0.001", {"--json", "--only=adaptive", "--set=asset.production_cost=100",
                    "--set=prices.volatility.fuel.long=0"});
  EXPECT_EQ(outcome.json()["runs"][0]["accuracy"]["reached"], true);
}

TEST_F(Accuracy, MistakesAreRefusedByName) {
  const auto refusal = [](const Outcome& outcome) {
    return outcome.status == 2 ? outcome.err : "";
  };
  EXPECT_THAT(refusal(ask("1", {})), HasSubstr(R"("simulation.accuracy" must be at most 0.5)"));
  EXPECT_THAT(refusal(ask("0", {})), HasSubstr(R"("simulation.accuracy" must be at least)"));
  EXPECT_THAT(refusal(run({"--set=simulation.time_limit=0"})), HasSubstr("simulation.time_limit"));
  EXPECT_THAT(refusal(run({"--set=simulation.stages=unset"})), HasSubstr("simulation.stages"));
  EXPECT_THAT(refusal(run({"--set=simulation.training_path=unset"})), HasSubstr("unknown key"));
  EXPECT_THAT(refusal(run({"--set=methods.lms=unset"})), HasSubstr("methods.lms"));
}

TEST_F(Accuracy, AnExperimentCanTakeBackAMethodThatItExtends) {
  const json methods = runexp({experiment("ethanol_value.toml"), "--show", "--json"})
                           .json()["runs"][0]["settings"]["methods"];
  EXPECT_TRUE(methods.contains("adaptive"));
  EXPECT_FALSE(methods.contains("po"));
}

}  // namespace
}  // namespace pathwise::test
