#include "host/wiring/memory.hpp"

#include <sys/resource.h>

#include "base/machine/available_memory.hpp"
#include "input/experiments.hpp"

namespace pathwise {
namespace {

using Memory = ExperimentTest;

TEST_F(Memory, TheTightestOfTheMachineAndItsCgroupsCounts) {
  const auto available = [&] { return available_memory(1, folder_.path()).bytes; };
  folder_.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:  8000 kB\n");
  EXPECT_EQ(available(), 8000 * 1024);

  folder_.write("proc/self/cgroup", "4:cpu:/other\n3:memory:/container\n0::/job/step\n");
  folder_.write("sys/fs/cgroup/job/step/memory.max", "max\n");
  folder_.write("sys/fs/cgroup/job/memory.max", "5000000\n");
  folder_.write("sys/fs/cgroup/job/memory.stat", "anon 1000000\nfile 3000000\n");
  EXPECT_EQ(available(), 4e6);

  folder_.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000000\n");
  EXPECT_EQ(available(), 3e6);
  EXPECT_THAT(available_memory(1, folder_.path()).source, testing::HasSubstr("cgroup"));
}

TEST_F(Memory, SharedMemoryIsInUseAndMemoryHighIsALimit) {
  const auto available = [&] { return available_memory(1, folder_.path()).bytes; };
  folder_.write("proc/self/cgroup", "0::/job/step\n");
  folder_.write("sys/fs/cgroup/job/step/memory.max", "4000000000\n");
  folder_.write("sys/fs/cgroup/job/step/memory.high", "max\n");
  folder_.write("sys/fs/cgroup/job/step/memory.stat",
                "anon 100000000\nfile 3700000000\nshmem_thp 7\nshmem 3500000000\n");
  EXPECT_EQ(available(), 4e8);

  folder_.write("sys/fs/cgroup/job/step/memory.high", "3900000000\n");
  EXPECT_EQ(available(), 3e8);
  folder_.write("sys/fs/cgroup/job/memory.high", "5000000000\n");
  folder_.write("sys/fs/cgroup/job/memory.stat", "anon 1000000000\nshmem 3800000000\n");
  EXPECT_EQ(available(), 2e8);
}

TEST_F(Memory, VersionOneCountsSharedMemoryAndALimitAboveTheContainer) {
  folder_.write("proc/self/cgroup", "3:memory:/pod/container\n");
  folder_.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  folder_.write("sys/fs/cgroup/memory/memory.stat",
                "shmem 1\nhierarchical_memory_limit 4000000000\ntotal_cache 3700000000\n"
                "total_rss 100000000\ntotal_shmem 3500000000\n");
  EXPECT_EQ(available_memory(1, folder_.path()).bytes, 4e8);
}

TEST_F(Memory, UnderUlimitEachThreadLeavesLess) {
  for (const auto& [resource, name] :
       {std::pair{RLIMIT_AS, "ulimit -v"}, {RLIMIT_DATA, "ulimit -d"}}) {
    rlimit former{};
    ASSERT_EQ(getrlimit(resource, &former), 0);
    // Above what AddressSanitizer reserves. The folder has no /proc, so nothing is tighter.
    const rlimit cap{std::min(rlim_t{1} << 46, former.rlim_max), former.rlim_max};
    ASSERT_EQ(setrlimit(resource, &cap), 0);
    const AvailableMemory one = available_memory(1, folder_.path());
    const AvailableMemory two = available_memory(2, folder_.path());
    ASSERT_EQ(setrlimit(resource, &former), 0);
    EXPECT_LT(one.bytes, cap.rlim_cur);
    EXPECT_GT(one.bytes - two.bytes, 128e6);
    EXPECT_THAT(one.source, testing::HasSubstr(name));
  }
}

TEST_F(Memory, ARunThatCannotFitIsRefusedWithWhatToLower) {
  const auto estimate = [&](const std::string& paths) {
    const Texts assignments{"prices.curves.gas=3", "simulation.stages=1000",
                            "methods.zulu.basis.maturities=2",
                            "simulation.training_paths=" + paths};
    return check_memory(*wire(load(kPut, assignments).run(0, registry_), registry_), 1, 1000);
  };
  EXPECT_GT(estimate("20_000"), estimate("1000"));
  expect_mentions(
      refusal([&] { estimate("1e9"); }),
      {"\"zulu\" needs about", "TB", "lower simulation.training_paths (now 1000000000)"});
}

}  // namespace
}  // namespace pathwise
