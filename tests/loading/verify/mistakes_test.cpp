// Mistakes in plugins that an ordinary run must notice as well as --verify.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "loading/faulty/run.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;
using testing::Not;

// The plant over 8 stages, under LSM's value function with a fault.
Outcome plant(const std::string& fault, const char* flag, const Arguments& more = {}) {
  Arguments settings = {"simulation.stages=8", "methods.lsm.plugin=faulty_values",
                        "methods.lsm.fault=" + fault};
  settings.insert(settings.end(), more.begin(), more.end());
  return run_faulty({experiment("plant_one_factor.toml"), flag}, settings);
}

void expect_both_to_fail(const Arguments& settings, const std::string& cause) {
  SCOPED_TRACE(settings.back());
  const Outcome verified = run_faulty({kCall, "--verify", "--threads=4"}, settings);
  EXPECT_EQ(verified.status, 1);
  EXPECT_THAT(verified.out, testing::ContainsRegex(cause));
  const Outcome run = run_faulty({kCall, "--json", "--only=other", "--threads=4"}, settings);
  const nlohmann::json method = run.method("other");
  EXPECT_TRUE(method["lower"].is_null() && method["dual"].is_null());
  EXPECT_THAT(method["error"].dump(), testing::ContainsRegex(cause));
}

TEST(Expectations, ThatAreATenthOfAPercentLowFailVerifyAndGiveNoBounds) {
  EXPECT_EQ(plant("none", "--verify").status, 0);
  for (const char* fault : {"low", "low_once"}) {
    const Outcome outcome = plant(fault, "--verify");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, HasSubstr("FAILED  its fit's expectations agree with simulation"));
  }
  const nlohmann::json method =
      plant("low", "--json", {"simulation.evaluation_paths=1000"}).method("lsm");
  EXPECT_TRUE(method["lower"].is_null() && method["dual"].is_null());
  EXPECT_THAT(method["error"].dump(), HasSubstr("too low"));
}

// The price is that dear on one path in a thousand, so the closer test may have no such state.
TEST(Expectations, ThatAreWrongOnlyInRareStatesAreCaughtOrWithinThePossibleError) {
  const auto call = [](const std::string& error) {
    return run_faulty({kCall, "--json", "--only=other"},
                      {"simulation.evaluation_paths=8000",
                       "methods.other={plugin='faulty_values', fault='low_when_dear', error=" +
                           error + "}"})
        .json()["runs"][0];
  };
  const double sound = call("0")["best"]["dual"];
  int unnoticed = 0;
  for (const char* error : {"0.01", "0.1", "1", "10", "100"}) {
    if (const nlohmann::json run = call(error); run["status"] == "ok") {
      const double moved = std::abs(run["best"]["dual"].get<double>() - sound);
      EXPECT_GT(run["answer"]["possible_error"].get<double>(), moved) << error;
      unnoticed += moved > 0 ? 1 : 0;
    }
  }
  EXPECT_GT(unnoticed, 0);
}

TEST(Expectations, OnlyThoseFromOutsideHaveAPossibleError) {
  const auto output = [](const std::string& method) {
    return run_faulty({experiment("plant_one_factor.toml")},
                      {"simulation={stages=4, training_paths=500, evaluation_paths=500}",
                       "methods.lsm=" + method})
        .out;
  };
  const auto says_so = HasSubstr("could have missed an error of up to");
  EXPECT_THAT(output("{plugin='faulty_values'}"), says_so);
  EXPECT_THAT(output("{basis='faulty_basis'}"), says_so);
  EXPECT_THAT(output("{plugin='lsm'}"), testing::AllOf(HasSubstr("interval"), Not(says_so)));
  EXPECT_THAT(output("{plugin='nested_lsm', basis='faulty_basis', inner_samples=8}"),
              testing::AllOf(HasSubstr("interval"), Not(says_so)));
}

TEST(Mistakes, AnOutputThatIsLeftUnwrittenFailsTheMethod) {
  const std::string unwritten = "unwritten|not written";
  expect_both_to_fail({"methods.other={plugin='faulty_method', fault='unwritten'}"}, unwritten);
  for (const std::string part : {"values", "expectations"}) {
    expect_both_to_fail({"methods.other={plugin='faulty_values', fault='unwritten_" + part + "'}"},
                        unwritten);
    expect_both_to_fail(
        {"methods.other.basis={plugin='faulty_basis', fault='unwritten_" + part + "'}"}, unwritten);
  }
  expect_both_to_fail({"asset.fault=unwritten"}, "payoff.* not finite");
  expect_both_to_fail({"prices.fault=unwritten"}, unwritten);
  expect_both_to_fail({"prices.fault=unwritten_sensitivity"}, unwritten);
}

TEST(Mistakes, MutableStateIsNamedAsThat) {
  expect_both_to_fail({"methods.other={plugin='faulty_values', fault='alternate'}"},
                      "its value function gives different answers.*mutable state");
  expect_both_to_fail({"methods.other={plugin='faulty_method', fault='remember'}"},
                      "its policy gives different answers.*mutable state");
  expect_both_to_fail({"simulation.evaluation_paths=20000",
                       "methods.other={plugin='faulty_values', fault='shared_scratch'}"},
                      "mutable state");
}

TEST(Mistakes, AWrongSensitivityOrStateSizeIsNamed) {
  EXPECT_EQ(run_faulty({kCall, "--verify"}, {"prices.fault=sensitivity"}).status, 0);
  expect_both_to_fail({"prices.fault=double_sensitivity"}, "is 2, where the derivative is 1");
  expect_both_to_fail({"prices.fault=state_size"}, "more rows than it has: its state_size.. is 0");
}

// The model tells nothing of its dynamics, so only a moved curve shows the true derivative.
TEST(Mistakes, VerifyFindsASensitivityThatIsRightOnlyTodayOrOnAverage) {
  for (const std::string fault : {"later_sensitivity", "flat_sensitivity"}) {
    const Outcome outcome =
        run_faulty({kCall, "--verify", "--only=sound"}, {"prices.fault=" + fault});
    EXPECT_THAT(outcome.out, HasSubstr("FAILED  sensitivities are the derivatives"));
    EXPECT_THAT(outcome.out, HasSubstr("on a path whose spot price moves by"));
  }
}

}  // namespace
}  // namespace pathwise::test
