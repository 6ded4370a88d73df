#include "leader/simulated_cluster.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

TEST(Election, ReplacesADeadLeaderWithinThreeSecondsDespiteLoss) {
  for (std::uint64_t seed = 0; seed < 300 / kSlowdown; ++seed) {
    SimulatedCluster cluster(seed, 5);
    cluster.loss = 0.05;
    cluster.longest_delay = 50ms;
    cluster.run_for(2s);
    ASSERT_THAT(cluster.leaders(), ElementsAre("h4")) << "seed " << seed;
    SimulatedCluster::crash(cluster.agents[4]);
    cluster.run_for(3s);
    ASSERT_THAT(cluster.leaders(), ElementsAre("h3")) << "seed " << seed;
  }
}

TEST(Election, EachSideOfAPartitionHasALeaderAndTheHigherStays) {
  SimulatedCluster cluster(1, 4);
  cluster.agents[0].side = cluster.agents[1].side = 1;
  cluster.run_for(4s);
  EXPECT_THAT(cluster.leaders(), ElementsAre("h1", "h3"));
  cluster.agents[0].side = cluster.agents[1].side = 0;
  cluster.run_for(1s);
  EXPECT_THAT(cluster.leaders(), ElementsAre("h3"));
}

}  // namespace
}  // namespace litebed::test
