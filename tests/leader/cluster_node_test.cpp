#include "leader/attempts.hpp"
#include "leader/simulated_cluster.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

bool has_settled(const SimulatedCluster& cluster) {
  return cluster.leaders() == std::set{cluster.agents.back().name} &&
         std::all_of(cluster.agents.begin(), cluster.agents.end(), [&](const auto& agent) {
           return agent.disk.active().empty() && agent.disk.digest() == cluster.agents[0].disk.digest();
         });
}

TEST(ClusterNode, AfterAnyFaultsThereIsOneLeaderAndNoJobIsLost) {
  std::size_t done = 0;
  std::size_t repeated = 0;
  for (std::uint64_t seed = 0; seed < 2000 / kSlowdown / kSlowdown; ++seed) {
    SimulatedCluster cluster(seed, 2 + seed % 4);
    inject_faults(cluster);
    for (int second = 0; second < 60 && !has_settled(cluster); ++second) cluster.run_for(1s);
    ASSERT_TRUE(has_settled(cluster)) << "seed " << seed;
    for (const std::string& id : cluster.acknowledged) {
      const leader::JobEntry* job = cluster.agents[0].disk.find(id);
      ASSERT_TRUE(job != nullptr && job->runs.size() == job->record.runs) << "seed " << seed;
      for (const auto& [index, run] : job->runs) {
        ASSERT_TRUE(run.state == leader::RunRecord::State::done || run.attempt == leader::kMaxAttempts)
            << "seed " << seed;
        done += run.state == leader::RunRecord::State::done ? 1U : 0U;
        repeated += run.attempt > 1 ? 1U : 0U;
      }
    }
  }
  EXPECT_GT(repeated, 0U) << "the faults never hit a run";
  EXPECT_GT(done, repeated);
}

TEST(ClusterNode, AcknowledgesAJobOnlyWhenTwoDisksHaveIt) {
  SimulatedCluster cluster(1, 3);
  cluster.run_for(1s);
  const std::string id = cluster.submit(cluster.agents[0], 1);
  for (int steps = 0; steps < 20 && cluster.acknowledged.empty(); ++steps)
    cluster.run_for(SimulatedCluster::kStep);
  ASSERT_THAT(cluster.acknowledged, ElementsAre(id));
  SimulatedCluster::crash(cluster.agents[0]);
  cluster.run_for(10s);
  EXPECT_EQ(cluster.agents[1].disk.find(id)->state(), leader::JobState::done);
}

TEST(ClusterNode, GivesARunUpAfterItsLastAttempt) {
  SimulatedCluster cluster(1, 1);
  cluster.longest_run = 1000h;
  const std::string id = cluster.submit(cluster.agents[0], 1);
  for (std::uint32_t attempt = 1; attempt <= leader::kMaxAttempts; ++attempt) {
    cluster.run_for(1s);
    EXPECT_EQ(cluster.agents[0].disk.find(id)->runs.at(0).attempt, attempt);
    SimulatedCluster::crash(cluster.agents[0]);
    cluster.start(cluster.agents[0]);
  }
  cluster.run_for(1s);
  EXPECT_THAT(cluster.agents[0].disk.find(id)->runs.at(0).error,
              HasSubstr("lost a worker in each of 4 attempts"));
}

}  // namespace
}  // namespace litebed::test
