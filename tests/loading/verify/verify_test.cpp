#include <gmock/gmock.h>

#include "loading/faulty/run.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;

Outcome verify(const std::string& file, const Arguments& settings) {
  return run_faulty({file, "--verify"}, settings);
}

// Each fault in turn goes into the option `key`, and must be named by its text.
void expect_named(const std::string& file, const Arguments& settings, const std::string& key,
                  const std::vector<std::pair<std::string, std::string>>& faults) {
  for (const auto& [fault, text] : faults) {
    SCOPED_TRACE(fault);
    Arguments all = settings;
    all.push_back(std::string(key).append("='").append(fault).append("'"));
    const Outcome outcome = verify(file, all);
    EXPECT_EQ(outcome.status, fault == "none" ? 0 : 1);
    EXPECT_THAT(outcome.out + outcome.err, HasSubstr(text));
  }
}

TEST(Verify, NamesEachFaultOfAPriceModel) {
  expect_named(kCall, {}, "prices.fault",
               {{"none", "checks passed"},
                {"start", "is not initial_forward()"},
                {"nan", "at stage 2, the stage-2 price of gas is not finite"},
                {"batching", "FAILED  prices do not depend on batching"},
                {"foresight", "FAILED  prices do not foresee"},
                {"drift", "FAILED  prices are martingales"},
                {"loadings", "FAILED  log prices move as their loadings say"},
                {"step", "FAILED  single steps give the prices of whole paths"},
                {"jumps", "FAILED  prices move as their factors say"},
                {"jump_mean", "jumps() must be a law of mean 0"},
                {"throw_at_start", "no start"}});
}

TEST(Verify, NamesEachFaultOfAnAsset) {
  expect_named(kCall, {}, "asset.fault",
               {{"dead_end", "mode \"lost\" can be reached at stage 1"},
                {"overrun", "action \"hold\" of mode \"held\" at stage 4"},
                {"fickle", "change from one call to the next"},
                {"nan", "payoff 0 at stage 2 is not finite"},
                {"kink", "payoff 0 at stage 1 is not linear"},
                {"batching", "changes with the path's batch"}});
}

TEST(Verify, NamesEachFaultOfABasis) {
  expect_named(kCall, {"methods.other.basis={plugin='faulty_basis', function=1}"},
               "methods.other.basis.fault",
               {{"none", "checks passed"},
                {"percent", "the spoilt function at stage 3, seen from stage 2"},
                {"no_history", "the spoilt function at stage 3, seen from stage 2"},
                {"nan", "the spoilt function at stage 3, seen from stage 3, is not finite"},
                {"maturities", "uses a contract beyond maturities()"},
                {"combine", "combine() at stage"},
                {"correlate", "by correlate()"},
                {"throw_at_start", "no start"}});
}

TEST(Verify, NamesEachFaultOfAnLpBackend) {
  expect_named(kCall, {"methods.po={plugin='po_lp', lp={plugin='faulty_lp'}}"},
               "methods.po.lp.fault",
               {{"none", "checks passed"},
                {"dual_sign", "the dual of row 1 is 1.5, not -1.5"},
                {"infeasible", "the status is optimal, not infeasible"},
                {"unbounded", "the status is optimal, not unbounded"},
                {"stale", "after set_cost"},
                {"throw", "no licence"}});
}

TEST(Verify, NamesEachFaultOfAMethodsFit) {
  expect_named(kCall, {"methods.other.plugin=faulty_method"}, "methods.other.fault",
               {{"none", "its policy declares 1"},
                {"peek", "its policy reads prices outside the curves that it asked for"},
                {"past_horizon", "That is past the horizon"},
                {"extra_row", "its policy has an index out of range in action_values() at stage 0"},
                {"throw_in_fit", "no fit"}});
}

// Among thousands of tests with heavy tails, and with no other function blamed.
TEST(Verify, FindsOnePercentInOneFunctionAtOneStageOfTheEthanolPlant) {
  for (const char* spoilt : {"{plugin='faulty_basis', fault='long_lag', stage=22}",
                             "{plugin='faulty_basis', fault='percent', stage=12, "
                             "inner={plugin='spread_options'}}"}) {
    const Outcome outcome =
        run_faulty({experiment("ethanol_jan.toml"), "--verify", "--only", "lsm"},
                   {std::string("methods.lsm.basis=") + spoilt});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, testing::ContainsRegex("FAILED  expectations agree with simulation\n"
                                                    " +the spoilt function [^\n]*\n[a-z]"));
  }
}

TEST(Verify, PassesTheBuiltInPluginsInHardMarkets) {
  const Arguments every_plugin{"simulation.stages=8", "methods.po={plugin='po_cbcd', lp='clp'}",
                               "methods.whole={plugin='po_smooth', basis='spread_options'}"};
  for (const char* volatility : {"0", "0.01", "6"}) {
    Arguments settings = every_plugin;
    settings.push_back(std::string("prices.volatility.ethanol.long=") + volatility);
    settings.emplace_back("prices.unusual_volatility=true");
    const Outcome outcome = verify(experiment("plant_one_factor.toml"), settings);
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  }
}

TEST(Verify, PassesNormalPricesAndJumps) {
  for (const char* file : {"merton_put.toml", "spike_swing.toml"}) {
    const Outcome outcome =
        verify(experiment(file), {"simulation.stages=7", "simulation.training_paths=1000",
                                  "asset={rights=2, refraction_stages=2}"});
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
    EXPECT_THAT(outcome.out, HasSubstr("ok      prices move as their factors say"));
  }
}

}  // namespace
}  // namespace pathwise::test
