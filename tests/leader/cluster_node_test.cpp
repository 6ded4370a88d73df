#include "support/property.hpp"
#include "support/simulated_cluster.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

class ClusterNodes : public testing::Test {
 protected:
  ClusterNodes() { cluster.run_for(1s); }

  /// Returns when it runs.
  std::string start_job(const SimulatedCluster::JobModel& model) {
    std::string id = cluster.submit(cluster.hosts[0], model);
    cluster.run_for(1500ms);
    return id;
  }
  SimulatedHost& host_of(const std::string& id) {
    return cluster.named(cluster.job(id).run(0).instances[0].host);
  }
  const leader::RunRecord& result_of(const std::string& id) {
    EXPECT_TRUE(cluster.run_until([&] { return cluster.job(id).open.empty(); }, 10min));
    return cluster.job(id).run(0);
  }

  SimulatedCluster cluster{1, 4};
};

TEST_F(ClusterNodes, AcknowledgeAJobOnlyWhenTwoDisksHaveItAndAllListItDespiteACut) {
  cluster.cut(cluster.hosts[0], cluster.hosts[3], kNever);
  cluster.cut(cluster.hosts[3], cluster.hosts[0], kNever);
  const std::string id = cluster.submit(cluster.hosts[0], {});
  ASSERT_TRUE(cluster.run_until([&] { return !cluster.acknowledged.empty(); }, 2s));
  for (const SimulatedHost& host : cluster.hosts)
    EXPECT_NE(host.node->ledger().find(id), nullptr) << host.name;
  cluster.hosts[0].crash();
  EXPECT_TRUE(cluster.run_until([&] { return cluster.job(id).state() == leader::JobState::done; }, 1min));
}

TEST_F(ClusterNodes, PutTheSecondCopyOnADrainingHostIfNoOtherCanTakeIt) {
  for (const char* name : {"h1", "h2", "h3"}) SimulatedCluster::drain(cluster.hosts[0], name, true);
  const std::string id = start_job({});
  const leader::InstanceId instance = result_of(id).instances[0].id;
  const std::string file = cluster.job(id).report(instance)->files.at(0);
  EXPECT_EQ(cluster.job(id).held_copies(file).size(), 2U);
}

TEST_F(ClusterNodes, LoseNothingToAPauseOrACutShorterThanTheGracePeriod) {
  const std::string id = start_job({.length = 2min, .hosts = 2});
  for (SimulatedHost& host : cluster.hosts) {
    host.paused_until = cluster.now + 13s;
    cluster.run_for(16s);
    cluster.isolate(host, cluster.now + 13s);
    cluster.run_for(16s);
  }
  EXPECT_EQ(result_of(id).state, leader::RunRecord::State::done);
  EXPECT_EQ(cluster.job(id).runs.at(0).size(), 1U);
}

TEST_F(ClusterNodes, GiveASilentHostsRunUpOnlyAfterTheGracePeriod) {
  cluster.hosts[0].load = 0.1;
  cluster.run_for(1s);
  const std::string id = start_job({.length = 1min});
  host_of(id).crash();
  cluster.run_for(14s);
  EXPECT_EQ(cluster.job(id).run(0).attempt, 1U);
  cluster.run_for(2s);
  EXPECT_THAT(cluster.job(id).run(0).remarks, ElementsAre(HasSubstr("went down")));
}

TEST_F(ClusterNodes, KeepTheSoundAttemptThoughADeafAgentHasBegunAnother) {
  const std::string id = start_job({.length = 40s});
  SimulatedHost& deaf = cluster.hosts[3];
  ASSERT_NE(&host_of(id), &deaf);
  for (const SimulatedHost& other : cluster.hosts) cluster.cut(other, deaf, cluster.now + 25s);
  cluster.run_for(3s);
  EXPECT_EQ(cluster.hosts[0].node->leader(), "h2");
  EXPECT_EQ(result_of(id).attempt, 1U);
  EXPECT_THAT(result_of(id).remarks, ElementsAre());
  EXPECT_EQ(cluster.job(id).runs.at(0).size(), 2U);
  cluster.run_for(1s);
  EXPECT_TRUE(deaf.instances.empty());
}

TEST_F(ClusterNodes, FailARunAfterFourLostWorkersButCountNoUpgrade) {
  const std::string id = start_job({.length = 1000h});
  for (std::uint32_t loss = 1; loss <= leader::kMaxAttempts; ++loss) {
    for (SimulatedHost& host : cluster.hosts) host.upgrade();
    cluster.run_for(3s);
    ASSERT_EQ(cluster.job(id).run(0).state, leader::RunRecord::State::running);
    host_of(id).kill_worker();
    cluster.run_for(3s);
  }
  EXPECT_THAT(result_of(id).error, HasSubstr("lost a worker in each of 4 attempts"));
}

TEST_F(ClusterNodes, SetAHostAsideThatCannotStartWorkersEvenIfItLeadsAndTryItAgain) {
  cluster.hosts[3].cannot_start_workers = cluster.hosts[0].cannot_start_workers = true;
  const std::string id = start_job({.runs = 200});
  cluster.run_for(20s);
  EXPECT_THAT(cluster.leaders(), ElementsAre("h2"));
  EXPECT_THAT(cluster.hosts[1].node->view().up.at("h0").fault, HasSubstr("status 127"));
  cluster.hosts[3].cannot_start_workers = cluster.hosts[0].cannot_start_workers = false;
  EXPECT_TRUE(
      cluster.run_until([&] { return cluster.hosts[1].node->view().up.at("h0").fault.empty(); }, 30s));
  EXPECT_TRUE(cluster.run_until([&] { return cluster.job(id).state() == leader::JobState::done; }, 10min));
  for (const auto& [run, attempts] : cluster.job(id).runs)
    EXPECT_THAT(attempts.back().remarks, ElementsAre());
}

TEST_F(ClusterNodes, GoOnFromACheckpointAnyNumberOfTimesAndKeepFewOfThem) {
  const std::string id = start_job({.length = 100s, .hosts = 2, .checkpoint = 1s});
  for (int crashes = 1; crashes <= 6; ++crashes) {
    cluster.run_for(10s);
    EXPECT_LE(cluster.job(id).checkpoint_files.at(0).size(), 6U);
    const Time reached = cluster.progress_of(cluster.job(id).run(0));
    SimulatedHost& victim = host_of(id);
    victim.crash();
    victim.lose_disk();
    victim.start();
    cluster.run_for(3s);
    ASSERT_TRUE(cluster.job(id).run(0).resumes.has_value());
    EXPECT_GE(cluster.job(id).run(0).resumes->checkpoint * 1s, reached - 2s);
  }
  EXPECT_EQ(result_of(id).state, leader::RunRecord::State::done);
}

}  // namespace
}  // namespace litebed::test
