#include "leader/simulated_cluster.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

TEST(MigrationPolicy, LeavesAHostOnlyWhenItsLoadLastsAndThenRests) {
  SimulatedCluster cluster(1, 2);
  cluster.longest_run = 1000h;
  cluster.run_for(1s);
  const std::string id = cluster.submit(cluster.agents[0], 1);
  cluster.run_for(1s);
  const auto instances = [&] { return cluster.agents[1].disk.find(id)->runs.at(0).instances; };
  const auto load_for = [&](std::size_t host, Time length) {
    cluster.agents[host].node->set_host_status({.load = 0.7});
    cluster.run_for(length);
    cluster.agents[host].node->set_host_status({});
    cluster.run_for(500ms);
  };
  const std::vector<leader::PartitionInstance> first = instances();
  load_for(0, 2s);
  load_for(0, 2s);
  EXPECT_EQ(instances().size(), first.size());
  load_for(0, 4s);
  ASSERT_EQ(instances().size(), first.size() + 1);
  EXPECT_EQ(instances().back().host, "h1");

  cluster.agents[0].node->write(leader::InstanceReport{
      id, 0, first[0].id, leader::InstanceReport::State::moved, 0, instances().back().id});
  load_for(1, 8s);
  EXPECT_EQ(instances().size(), first.size() + 1);
  load_for(1, 8s);
  EXPECT_EQ(instances().back().host, "h0");
}

}  // namespace
}  // namespace litebed::test
