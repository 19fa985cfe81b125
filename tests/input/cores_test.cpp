#include "base/machine/cores.hpp"

#include <gtest/gtest.h>

#include "support/runexp.hpp"

namespace pathwise {
namespace {

TEST(Cores, TheTightestCpuQuotaLimitsTheThreads) {
  const test::TempFolder root;
  const std::vector<int> cores(64, 1);
  const auto threads = [&] { return share_of_cores(cores, cores, 1, root.path()); };
  EXPECT_EQ(threads(), 64);

  root.write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/box\n0::/job/step\n");
  root.write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  root.write("sys/fs/cgroup/cpu/box/cpu.cfs_quota_us", "-1\n");
  root.write("sys/fs/cgroup/cpu/box/cpu.cfs_period_us", "50000\n");
  root.write("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n");
  root.write("sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "1000\n");
  EXPECT_EQ(threads(), 64);
  root.write("sys/fs/cgroup/job/cpu.max", "750000 100000\n");
  EXPECT_EQ(threads(), 8);
  root.write("sys/fs/cgroup/cpu/box/cpu.cfs_quota_us", "150000\n");
  EXPECT_EQ(threads(), 3);
  root.write("sys/fs/cgroup/cpu.max", "1000 100000\n");
  EXPECT_EQ(threads(), 1);
}

TEST(Cores, RanksDivideTheCoresOfTheirJob) {
  const test::TempFolder root;
  // The rank may run on the first `own` of 64 cores, each of which `sharers` ranks may use.
  const auto threads = [&](int own, int sharers, int ranks) {
    std::vector<int> cores(64);
    std::fill_n(cores.begin(), own, 1);
    return share_of_cores(cores, std::vector<int>(64, sharers), ranks, root.path());
  };
  EXPECT_EQ(threads(12, 3, 3), 4);
  EXPECT_EQ(threads(12, 1, 3), 12);
  EXPECT_EQ(threads(12, 2, 4), 6);
  EXPECT_EQ(threads(2, 5, 5), 1);
  root.write("proc/self/cgroup", "0::/\n");
  root.write("sys/fs/cgroup/cpu.max", "600000 100000\n");
  EXPECT_EQ(threads(64, 3, 3), 2);
}

}  // namespace
}  // namespace pathwise
