#include <gmock/gmock.h>

#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

// It must not crash, fail to allocate, or hang while OpenBLAS waits for memory.
TEST(Ulimit, ARunIsRefusedWithItsEstimateOrRunsToItsEnd) {
  for (const std::string flag : {"-v", "-d"}) {
    std::vector<int> statuses;
    for (int megabytes = 120; megabytes < 1000; megabytes += 70) {
      const std::string cap = flag + " " + std::to_string(megabytes * 1000);
      const Outcome outcome =
          Process({"sh", "-c", "ulimit " + cap + " && exec \"$@\"", "sh", "timeout", "-s", "KILL",
                   "30", runexp_file(), experiment("plant_one_factor.toml"), "--threads", "2",
                   "--set", "simulation={stages=12, training_paths=4000, evaluation_paths=500}"})
              .wait();
      statuses.push_back(outcome.status);
      ASSERT_THAT(outcome.status, testing::AnyOf(0, 2)) << cap << "\n" << outcome.err;
      if (outcome.status == 2) {
        EXPECT_THAT(outcome.err, testing::ContainsRegex("needs about [0-9]+ MB.*ulimit " + flag));
      }
    }
    EXPECT_EQ(statuses.front(), 2);
    EXPECT_EQ(statuses.back(), 0);
  }
}

}  // namespace
}  // namespace pathwise::test
