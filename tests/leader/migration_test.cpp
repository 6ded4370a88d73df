#include "support/property.hpp"
#include "support/simulated_cluster.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

TEST(MigrationPolicy, LeavesAHostOnlyWhenItsLoadLastsAndThenRests) {
  SimulatedCluster cluster(1, 2);
  cluster.run_for(1s);
  const std::string id = cluster.submit(cluster.hosts[0], {.length = 1000h});
  cluster.run_for(2s);
  const auto instances = [&] { return cluster.job(id).run(0).instances; };
  const auto load_for = [&](std::size_t host, Time length) {
    cluster.hosts[host].load = 0.7;
    cluster.run_for(length);
    cluster.hosts[host].load = 0;
    cluster.run_for(500ms);
  };
  const std::vector<leader::PartitionInstance> first = instances();
  load_for(0, 2s);
  load_for(0, 2s);
  EXPECT_EQ(instances().size(), first.size());
  load_for(0, 4s);
  ASSERT_EQ(instances().size(), first.size() + 1);
  EXPECT_EQ(instances().back().host, "h1");

  load_for(1, 8s);
  EXPECT_EQ(instances().size(), first.size() + 1);
  load_for(1, 8s);
  EXPECT_EQ(instances().back().host, "h0");
}

}  // namespace
}  // namespace litebed::test
