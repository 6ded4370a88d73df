#include "io/system/control_groups.hpp"

#include "support/fake_root.hpp"

namespace litebed::test {
namespace {

io::ControlGroupLimits limits_with(const Files& files) {
  return io::ControlGroupLimits::read(fake_root(files).path());
}

TEST(ControlGroups, OfVersion1LimitASlurmStepThroughItsJob) {
  const auto limits = limits_with(
      {{"proc/self/cgroup", "5:memory:/slurm/job_7/step_0\n3:cpu,cpuacct:/users/a:b\n1:name=systemd:/\n"},
       {"sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes", "9223372036854771712\n"},
       {"sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "500000000\n"},
       {"sys/fs/cgroup/memory/users/memory.limit_in_bytes", "1\n"},
       {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
       {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
       {"sys/fs/cgroup/cpu,cpuacct/users/a:b/cpu.cfs_quota_us", "250000\n"},
       {"sys/fs/cgroup/cpu,cpuacct/users/a:b/cpu.cfs_period_us", "100000\n"}});
  EXPECT_EQ(limits.cores, 2.5);
  EXPECT_EQ(limits.memory, 500'000'000U);
}

TEST(ControlGroups, OfAContainerAreAtTheTopOfTheMount) {
  const auto limits = limits_with({{"proc/self/cgroup", "3:cpuacct,cpu:/docker/abc\n"},
                                   {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n"},
                                   {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}});
  EXPECT_EQ(limits.cores, 0.5);
  EXPECT_EQ(limits.memory, UINT64_MAX);
}

TEST(ControlGroups, OfVersion2GiveTheTightestLimit) {
  const auto limits = limits_with({{"proc/self/cgroup", "0::/a/b\n"},
                                   {"sys/fs/cgroup/a/b/cpu.max", "max 100000\n"},
                                   {"sys/fs/cgroup/a/cpu.max", "300000 100000\n"},
                                   {"sys/fs/cgroup/a/b/memory.max", "4096\n"},
                                   {"sys/fs/cgroup/a/memory.max", "max\n"}});
  EXPECT_EQ(limits.cores, 3);
  EXPECT_EQ(limits.memory, 4096U);
}

}  // namespace
}  // namespace litebed::test
