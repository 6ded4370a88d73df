#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class SlurmCluster : public Sandbox {
 protected:
  bool has_slurm() {
    return ::geteuid() == 0 && std::filesystem::exists("/usr/sbin/slurmd") &&
           start({"unshare", "--net", "true"}).finish().status == 0;
  }
  void run_in_lab(Words command) {
    command.insert(command.begin(),
                   {"unshare", "--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc", "sh",
                    std::string(LITEBED_SOURCE) + "/tests/deploy/slurm_lab.sh"});
    shell(command);
  }
};

TEST_F(SlurmCluster, HasAnAgentOnEachNodeWithinWhatWasGranted) {
  if (!has_slurm()) GTEST_SKIP() << "this needs root and Slurm";
  const char* script = R"sh(
    "$0" deploy --slurm --ports 9000-9008; "$0" deploy --slurm --ports 9000-9008; "$0" nodes --json >nodes.json
    "$0" fetch "$("$0" submit "$1" --wait)" -o out; "$0" teardown; squeue --steps --noheader >steps)sh";
  run_in_lab({"salloc", "--nodes=2", "--ntasks-per-node=1", "--cpus-per-task=3", "--mem=500M", "sh", "-ec",
              script, LITEBED_PROGRAM, job(steady_flow(1, 2))});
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

TEST_F(SlurmCluster, RunsASweepAsAJobArrayThoughAShardIsKilledAndRequeued) {
  if (!has_slurm()) GTEST_SKIP() << "this needs root and Slurm";
  const std::string folder =
      job(torus_job(R"({"repeat": 4, "checkpoint": "50ms", "requests": {"count": 400000}})"));
  // Slurm holds a requeued job back for two minutes, unless it is given a start time.
  const char* script = R"sh(
    id=$(sbatch --parsable --array=1-3 --mem=100M --requeue --wrap "$0 run $1 -o out --shard \$SLURM_ARRAY_TASK_ID/3")
    until [ -e out/runs/002/checkpoint ]; do sleep 0.02; done
    scontrol requeue "${id}_2"
    until [ "$(squeue --noheader --jobs "${id}_2" --format=%T)" = PENDING ]; do sleep 0.1; done
    while [ "$(squeue --noheader | wc -l)" != 1 ]; do sleep 0.1; done
    ls out >before-requeue
    scontrol update JobId="${id}_2" StartTime=now
    while [ -n "$(squeue --noheader)" ]; do sleep 0.1; done)sh";
  run_in_lab({"sh", "-ec", script, LITEBED_PROGRAM, folder});
  EXPECT_THAT(io::read_file(path("before-requeue")), testing::Not(HasSubstr("summary.json")));
  ask({"run", folder, "-o", "lone"});
  EXPECT_EQ(io::read_file(path("out/points.csv")), io::read_file(path("lone/points.csv")));
  EXPECT_GT(Json::parse(io::read_file(path("out/summary.json")))["runs"][1]["timing"]["resumed_at_seconds"],
            0);
}

TEST_F(SlurmCluster, GivesNoNodeTheLoopbackAddressThatItsOwnNameMapsTo) {
  if (!has_slurm()) GTEST_SKIP() << "this needs root and Slurm";
  const char* script = R"sh(
    sed 's/10.78.0.1/127.0.1.1/' hosts >debian; cat debian >hosts
    "$0" deploy --slurm --ports 9000-9008 --json >deployed.json; "$0" teardown)sh";
  // With a route, so that this machine sends to the second node from the first one's address.
  run_in_lab({"sh", "-ec", R"(ip route replace table local local 10.78.0.2 dev lo src 10.78.0.1; exec "$@")",
              "sh", "salloc", "--nodes=2", "--mem=500M", "sh", "-ec", script, LITEBED_PROGRAM});
  const Json agents = Json::parse(io::read_file(path("deployed.json")))["agents"];
  EXPECT_EQ(agents[0]["address"], "10.78.0.1");
  EXPECT_EQ(agents[1]["address"], "10.78.0.2");
}

TEST_F(SlurmCluster, EndsItsAgentsInATaskOfAJobArray) {
  if (!has_slurm()) GTEST_SKIP() << "this needs root and Slurm";
  io::write_file(path("task"), R"sh(#!/bin/sh -e
    export LITEBED_HOME="$PWD/home$SLURM_ARRAY_TASK_ID" SQUEUE_PARTITION=other
    "$1" deploy --slurm; "$1" deploy --slurm; "$1" teardown
    echo "left: $(cat /proc/[0-9]*/comm | grep -c litebed)")sh");
  run_in_lab({"sbatch", "--wait", "--array=7-8%1", "--nodes=2", "--mem=500M", "--output=task%a", "task",
              LITEBED_PROGRAM});
  for (const char* output : {"task7", "task8"})
    EXPECT_THAT(io::read_file(path(output)), testing::EndsWith("The cluster is gone.\nleft: 0\n"));
}

TEST_F(SlurmCluster, KeepsToAGrantOfMemoryThatNoVariableStates) {
  if (!has_slurm()) GTEST_SKIP() << "this needs root and Slurm";
  run_in_lab({"salloc", "--nodes=1", "sh", "-ec",
              R"("$0" deploy --slurm; "$0" nodes --json >nodes.json; "$0" teardown)", LITEBED_PROGRAM});
  EXPECT_EQ(Json::parse(io::read_file(path("nodes.json")))[0]["memory_bytes"], 2000 << 20);
}

TEST_F(SlurmCluster, NeedsAnAllocation) {
  const Call call = start({"SLURM_JOB_ID=", LITEBED_PROGRAM, "deploy", "--slurm"}).finish();
  EXPECT_EQ(call.status, 2);
  EXPECT_THAT(call.err, HasSubstr("salloc"));
}

}  // namespace
}  // namespace litebed::test
