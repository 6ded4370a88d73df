#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using SlurmCluster = Sandbox;

TEST_F(SlurmCluster, HasAnAgentOnEachNodeWithinWhatWasGranted) {
  if (::geteuid() != 0 || !std::filesystem::exists("/usr/sbin/slurmd") ||
      start({"unshare", "--net", "true"}).finish().status != 0) {
    GTEST_SKIP() << "this needs root and Slurm";
  }
  const char* script = R"sh(
    "$0" deploy --slurm --ports 9000-9008; "$0" deploy --slurm --ports 9000-9008; "$0" nodes --json >nodes.json
    "$0" fetch "$("$0" submit "$1" --wait)" -o out; "$0" teardown; squeue --steps --noheader >steps)sh";
  shell({"unshare", "--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc", "sh",
         std::string(LITEBED_SOURCE) + "/tests/deploy/slurm_lab.sh", "salloc", "--nodes=2",
         "--ntasks-per-node=1", "--cpus-per-task=3", "--mem=500M", "sh", "-ec", script, LITEBED_PROGRAM,
         job(steady_flow(1, 2))});
  const Json nodes = Json::parse(io::read_file(path("nodes.json")));
  ASSERT_EQ(nodes.size(), 2U);
  for (const Json& agent : nodes) {
    EXPECT_EQ(agent["cpu"], 3);
    EXPECT_EQ(agent["memory_bytes"], 500 << 20);
  }
  const Json run = Json::parse(io::read_file(path("out/summary.json")))["runs"][0];
  EXPECT_EQ(run["placement"].dump(), R"({"n1":3,"n2":3})");
  EXPECT_EQ(run["apps"]["flow"]["received"], 200);
  EXPECT_EQ(io::read_file(path("steps")), "");
}

TEST_F(SlurmCluster, NeedsAnAllocation) {
  const Call call = start({"SLURM_JOB_ID=", LITEBED_PROGRAM, "deploy", "--slurm"}).finish();
  EXPECT_EQ(call.status, 2);
  EXPECT_THAT(call.err, HasSubstr("salloc"));
}

}  // namespace
}  // namespace litebed::test
