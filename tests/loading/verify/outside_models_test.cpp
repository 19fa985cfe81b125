// Price models and bases from outside, under the methods that take any.
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "loading/faulty/run.hpp"

namespace pathwise::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// A call at the money, on a price of 1 whose log has a deviation of 0.2 at the end.
Outcome call_by(const std::string& method, const std::string& prices, const char* flag = "--json") {
  return run_faulty({kCall, flag},
                    {"asset={plugin='option', payoff='call', underlyings=['gas'], strike=1}",
                     "simulation={training_paths=2000, evaluation_paths=2000}", "methods={}",
                     "methods.own=" + method, "prices.fault=" + prices});
}

void expect_value(const Outcome& outcome, double widest_gap = 0.02) {
  const double exact = std::erf(0.1 / std::sqrt(2));
  const nlohmann::json method = outcome.method("own");
  ASSERT_TRUE(method["error"].is_null()) << method["error"];
  const double lower = method["lower"]["mean"];
  const double dual = method["dual"]["mean"];
  EXPECT_LE(lower - 4 * method["lower"]["se"].get<double>(), exact);
  EXPECT_GE(dual + 4 * method["dual"]["se"].get<double>(), exact);
  EXPECT_LT(dual - lower, widest_gap * exact);
}

TEST(OutsideModels, OneWithFactorDynamicsGetsAdaptiveLsm) {
  expect_value(call_by("{plugin='adaptive_lsm'}", "dynamics"));
  EXPECT_EQ(call_by("{plugin='adaptive_lsm'}", "dynamics", "--verify").status, 0);
}

TEST(OutsideModels, OneWithNoCapabilityGetsInnerSamples) {
  expect_value(call_by("{plugin='nested_lsm'}", "opaque"));
  expect_value(call_by("{plugin='lsm'}", "opaque"), 0.1);  // A quadratic fits a call poorly.
}

TEST(OutsideModels, ARefusalNamesAMethodThatCanTakeTheModel) {
  for (const char* method :
       {"{plugin='adaptive_lsm'}", "{plugin='po_smooth', basis='spread_options'}"}) {
    const Outcome outcome = call_by(method, "opaque");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr(R"(The method "nested_lsm" can)"),
                                   Not(HasSubstr(R"("adaptive_lsm" or)"))));
  }
}

TEST(OutsideModels, AWrongSingleStepGivesNoBounds) {
  const nlohmann::json method = call_by("{plugin='nested_lsm'}", "step").method("own");
  EXPECT_TRUE(method["lower"].is_null() && method["dual"].is_null());
  EXPECT_THAT(method["error"].get<std::string>(), HasSubstr("single steps give"));
}

TEST(OutsideModels, ABasisWithValuesOnlyServesTheMethodsThatTakeInnerSamples) {
  const std::string basis =
      "basis={plugin='faulty_basis', fault='values_only', inner='spread_options'}}";
  expect_value(call_by("{plugin='nested_lsm', " + basis, "none"));
  EXPECT_EQ(call_by("{plugin='nested_lsm', " + basis, "none", "--verify").status, 0);
  expect_value(call_by("{plugin='lsm', " + basis, "none"));
  EXPECT_EQ(call_by("{plugin='lsm', " + basis, "none", "--verify").status, 0);
}

}  // namespace
}  // namespace pathwise::test
