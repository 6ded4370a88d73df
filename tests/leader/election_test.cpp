#include "support/property.hpp"
#include "support/simulated_cluster.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

TEST(Election, ReplacesADeadLeaderWithinTwoSecondsDespiteLoss) {
  for (std::uint64_t seed = 0; seed < 300 / kSlowdown; ++seed) {
    SimulatedCluster cluster(seed, 5);
    cluster.loss = 0.01;
    cluster.longest_delay = 50ms;
    cluster.run_for(2s);
    ASSERT_THAT(cluster.leaders(), ElementsAre("h4")) << "seed " << seed;
    cluster.hosts[4].crash();
    cluster.run_for(2s);
    ASSERT_THAT(cluster.leaders(), ElementsAre("h3")) << "seed " << seed;
  }
}

TEST(Election, ACutBetweenTheLeaderAndAFollowerChangesNothing) {
  SimulatedCluster cluster(1, 3);
  cluster.run_for(2s);
  cluster.cut(cluster.hosts[1], cluster.hosts[2], kNever);
  cluster.cut(cluster.hosts[2], cluster.hosts[1], kNever);
  for (int step = 0; step < 100; ++step, cluster.run_for(100ms)) {
    ASSERT_THAT(cluster.leaders(), ElementsAre("h2"));
    for (const SimulatedHost& host : cluster.hosts) ASSERT_EQ(host.node->view().up.size(), 3U);
  }
}

TEST(Election, EachSideOfAPartitionHasALeaderAndTheHigherStays) {
  SimulatedCluster cluster(1, 4);
  for (const std::size_t low : {0U, 1U}) {
    for (const std::size_t high : {2U, 3U}) {
      cluster.cut(cluster.hosts[low], cluster.hosts[high], 4s);
      cluster.cut(cluster.hosts[high], cluster.hosts[low], 4s);
    }
  }
  cluster.run_for(4s);
  EXPECT_THAT(cluster.leaders(), ElementsAre("h1", "h3"));
  cluster.run_for(1s);
  EXPECT_THAT(cluster.leaders(), ElementsAre("h3"));
}

}  // namespace
}  // namespace litebed::test
