#include "support/property.hpp"
#include "support/simulated_cluster.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

bool has_begun(const SimulatedCluster& cluster, const std::string& id) {
  return !cluster.job(id).runs.empty();
}

TEST(Scheduler, AWideJobWaitsForAtMostTwoRunsOfASweep) {
  SimulatedCluster cluster(1, 3);
  for (const Time length : {1100ms, 1500ms, 1900ms})
    cluster.submit(cluster.hosts[0], {.runs = 1000, .length = length, .cores = 2});
  cluster.run_for(10s);
  const std::string wide = cluster.submit(cluster.hosts[0], {.hosts = 3, .cores = 2});
  EXPECT_TRUE(cluster.run_until([&] { return has_begun(cluster, wide); }, 6s));
}

TEST(Scheduler, AJobThatWaitsForALongRunHoldsUpNoOther) {
  SimulatedCluster cluster(1, 3);
  cluster.submit(cluster.hosts[0], {.length = 1h, .cores = 2});
  cluster.run_for(3s);
  const std::string wide = cluster.submit(cluster.hosts[0], {.hosts = 3, .cores = 2});
  cluster.run_for(3s);
  const std::string sweep = cluster.submit(cluster.hosts[0], {.runs = 10, .cores = 2});
  EXPECT_TRUE(cluster.run_until([&] { return cluster.job(sweep).state() == leader::JobState::done; }, 15s));
  EXPECT_FALSE(has_begun(cluster, wide));
}

TEST(Scheduler, TwoSweepsTakeTurnsOnOneHost) {
  SimulatedCluster cluster(1, 1);
  const std::string older = cluster.submit(cluster.hosts[0], {.runs = 1000, .cores = 2});
  cluster.run_for(100ms);
  const std::string newer = cluster.submit(cluster.hosts[0], {.runs = 1000, .cores = 2});
  cluster.run_for(30s);
  EXPECT_GT(cluster.job(newer).runs.size(), 10U);
  EXPECT_NEAR(static_cast<double>(cluster.job(older).runs.size()),
              static_cast<double>(cluster.job(newer).runs.size()), 2);
}

TEST(Scheduler, AWideRunWaitsForAllHostsOfAnUpgradeButNotBeyondTheGracePeriod) {
  SimulatedCluster cluster(1, 3);
  const std::string id = cluster.submit(cluster.hosts[0], {.length = 1h, .hosts = 3});
  const auto attempts = [&] { return cluster.job(id).runs.at(0); };
  const auto upgrade_all_and_lose_one = [&] {
    cluster.run_for(5s);
    for (SimulatedHost& host : cluster.hosts) host.retire();
    cluster.hosts[0].start();
    cluster.hosts[1].start();
  };
  upgrade_all_and_lose_one();
  cluster.run_for(5s);
  cluster.hosts[2].start();
  cluster.run_for(3s);
  ASSERT_EQ(attempts().size(), 2U);
  EXPECT_EQ(attempts().back().instances.size(), 3U);

  upgrade_all_and_lose_one();
  cluster.run_for(cluster.grace + 5s);
  ASSERT_EQ(attempts().size(), 3U);
  EXPECT_EQ(attempts().back().instances.size(), 2U);
}

TEST(Scheduler, PutsNoRunOnTwoHostsThatAreCutOffFromEachOther) {
  SimulatedCluster cluster(1, 3);
  cluster.cut(cluster.hosts[0], cluster.hosts[1], kNever);
  cluster.run_for(5s);
  const std::string id = cluster.submit(cluster.hosts[0], {.runs = 10, .hosts = 2, .cores = 0.1});
  cluster.run_until([&] { return cluster.job(id).state() == leader::JobState::done; }, 1min);
  for (const auto& [run, attempts] : cluster.job(id).runs) {
    const auto& instances = attempts.back().instances;
    EXPECT_TRUE(instances[0].host == "h2" || instances[1].host == "h2");
  }
  EXPECT_EQ(cluster.job(id).state(), leader::JobState::done);
}

}  // namespace
}  // namespace litebed::test
