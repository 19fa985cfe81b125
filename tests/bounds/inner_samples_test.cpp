// LSM and pathwise optimization with expectations from inner samples.
#include <fmt/core.h>

#include "bounds/checks.hpp"

namespace pathwise::test {
namespace {

Settings with_all_four(const std::string& options, Settings settings) {
  settings.emplace_back("methods={}");
  for (const std::string method : {"lsm", "po_smooth", "po_cbcd", "po_lp"}) {
    settings.push_back(
        fmt::format("methods.{0}={{plugin='{0}', basis.maturities=1{1}}}", method, options));
  }
  return settings;
}

// The polynomial has no closed form under jumps. The value is from a dynamic program.
TEST(InnerSamples, AllFourMethodsBracketAPutUnderJumps) {
  const Model model("merton_put.toml",
                    with_all_four("", {"simulation={training_paths=512, evaluation_paths=4096}"}));
  for (const char* method : {"lsm", "po_smooth", "po_cbcd", "po_lp"}) {
    SCOPED_TRACE(method);
    const Evaluation result = measure(model, method);
    EXPECT_EQ(result.inner_samples, 32);
    expect_covers(result, 3.2283, 3.2289);
    EXPECT_GT(result.lower->mean, 3.0);
  }
}

// The plant has actions of one and of three stages.
TEST(InnerSamples, ManyOfThemGiveTheFitOfExactExpectations) {
  const Settings small{"simulation={stages=7, training_paths=256, evaluation_paths=2048}"};
  const Model exact("plant_one_factor.toml", with_all_four("", small));
  const Model sampled("plant_one_factor.toml", with_all_four(", inner_samples=512", small));
  for (const char* method : {"po_smooth", "po_lp"}) {
    const double objective = number(exact.fit(method), "objective");
    EXPECT_NEAR(number(sampled.fit(method), "objective"), objective, 0.005 * objective) << method;
  }
  const Evaluation wanted = measure(exact, "lsm");
  const Evaluation result = measure(sampled, "lsm");
  EXPECT_NEAR(result.dual->mean, wanted.dual->mean, wanted.dual->se / 2);
  EXPECT_NEAR(result.lower->mean, wanted.lower->mean, wanted.lower->se / 2);
}

// With two factors, the next stage's forward price tells more than the spot price does.
TEST(InnerSamples, ThePolicyUsesTheForwardPricesAsUnderExactExpectations) {
  const Model model("gas_storage.toml",
                    {"simulation={accuracy='unset', training_paths=2000, evaluation_paths=4096}",
                     "prices.volatility.gas={long=0.4, short=1, mean_reversion=6}",
                     "methods.exact={plugin='lsm', basis.maturities=1}",
                     "methods.sampled={plugin='lsm', basis.maturities=1, inner_samples=64}"});
  const Estimate exact = measure(model, "exact").lower.value();
  EXPECT_NEAR(measure(model, "sampled").lower->mean, exact.mean, exact.se / 2);
}

// However noisy they are, their mean is right. Noise can only loosen the bounds.
TEST(InnerSamples, TwoAreEnoughForValidBoundsOnAStore) {
  const Model model("gas_storage.toml",
                    {"simulation={accuracy='unset', training_paths=2000, evaluation_paths=4096}",
                     "methods.lsm={plugin='lsm', inner_samples=2}",
                     "methods.po={plugin='po_smooth', inner_samples=2, max_passes=10}"});
  for (const char* method : {"lsm", "po"}) {
    const Evaluation result = measure(model, method);
    expect_covers(result, 6.5045, 6.5055);
    EXPECT_LT(gap(result), 0.3) << method;
  }
}

}  // namespace
}  // namespace pathwise::test
