// Whether the errors of paired differences cover, over many seeded studies.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <numeric>

#include "base/algebra/moments.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

constexpr const char* kSmallPlant = PATHWISE_SOURCE_DIR "/tests/run/fixtures/small.toml";

/// The share of studies in which `lsm` differs significantly from itself on other training paths,
/// by its dual bound. The two are measured on the same paths.
double false_discoveries(int studies, int replications) {
  int found = 0;
  for (int study = 0; study < studies; ++study) {
    const Outcome outcome =
        runexp({kSmallPlant, "--only=lsm", "--threads=1",
                fmt::format("--set=simulation={{stages=4, evaluation_seed={}}}", study),
                fmt::format("--set=sweep={{replications={}, baseline_case='a', "
                            "cases={{a={{simulation.seed={}}}, b={{simulation.seed={}}}}}}}",
                            replications, 1000 + study, 2000 + study)});
    const std::size_t end = outcome.out.find("\n\n", outcome.out.find("\nb "));
    found += outcome.out.at(end - 1) == '*' ? 1 : 0;
  }
  return 1.0 * found / studies;
}

// The count is binomial, so 15 of 300 are expected, and 5 to 27 with a chance of 99.8%.
TEST(Replications, EqualMethodsOnOtherTrainingPathsDifferInOneStudyOfTwenty) {
  const double share = false_discoveries(300, 5);
  EXPECT_GE(share, 5.0 / 300);
  EXPECT_LE(share, 27.0 / 300);
  std::cout << "share of studies with a significant difference: " << share << '\n';
}

// With the fits held fixed, the reported error must be the spread over evaluation samples. `inner`
// has fewer paths than the others, and `static` is exact.
TEST(PairedDifferences, TheirErrorsAreTheirSpreadOverEvaluationSamples) {
  constexpr int kSamples = 120;
  std::vector<int> seeds(kSamples);
  std::iota(seeds.begin(), seeds.end(), 0);
  const nlohmann::json runs =
      runexp(
          {kSmallPlant, "--json", "--set=simulation={stages=4, evaluation_paths=8192}",
           "--set=methods.po={plugin='po_smooth', max_passes=6}",
           "--set=methods.inner={plugin='lsm', inner_samples=2}",
           "--set=sweep={baseline='lsm', baseline_case='base'}",
           "--set=sweep.cases={base={}, up={prices.volatility.fuel.long=0.51}}",
           fmt::format("--set=sweep.grid.simulation.evaluation_seed=[{}]", fmt::join(seeds, ","))})
          .json()["runs"];
  const auto over_samples = [&](const std::string& mean, const std::string& error) {
    Moments means;
    Moments errors;
    for (int run = kSamples; run < 2 * kSamples; ++run) {
      means.add(runs[run]["methods"].at(nlohmann::json::json_pointer(mean)));
      errors.add(runs[run]["methods"].at(nlohmann::json::json_pointer(error)));
    }
    // A spread from 120 samples is itself uncertain by 6.5%. Errors may be larger, since they
    // allow for rare values, and ignore that tail paths are spread more evenly than at random.
    EXPECT_GT(errors.mean() / std::sqrt(means.variance()), 0.8) << mean;
    EXPECT_LT(errors.mean() / std::sqrt(means.variance()), 2) << mean;
    return errors.mean();
  };
  const auto error_of = [&](const std::string& path) {
    return over_samples(path + "/mean", path + "/se");
  };
  for (const char* path :
       {"/0/paired/lower", "/2/paired/dual", "/3/paired/lower", "/3/paired/dual"}) {
    error_of(path);
  }
  over_samples("/1/gap", "/1/gap_se");
  EXPECT_LT(error_of("/1/paired_case/lower"), error_of("/1/lower") / 5);
  EXPECT_LT(error_of("/1/paired_case/dual"), error_of("/1/dual") / 5);
}

}  // namespace
}  // namespace pathwise::test
