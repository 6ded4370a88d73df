#include "leader/attempts.hpp"
#include "leader/simulated_cluster.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

void wreak_havoc(SimulatedCluster& cluster) {
  Random& random = cluster.random;
  cluster.loss = 0.3 * random.uniform();
  cluster.longest_delay = Time(random.below(600'000'000));
  for (int blow = 0; blow < 14; ++blow) {
    SimulatedCluster::Agent& agent = cluster.agents[random.below(cluster.agents.size())];
    const std::uint64_t kind = random.below(5);
    if (!agent.node) {
      cluster.start(agent);
    } else if (kind == 0) {
      SimulatedCluster::crash(agent);
    } else if (kind == 1) {
      for (auto& each : cluster.agents) each.side = random.below(2);
    } else {
      cluster.submit(agent, static_cast<std::uint32_t>(1 + random.below(2)));
    }
    cluster.run_for(Time(random.below(1'500'000'000)));
  }
  cluster.loss = 0;
  cluster.longest_delay = 20ms;
  for (auto& agent : cluster.agents) {
    agent.side = 0;
    if (!agent.node) cluster.start(agent);
  }
}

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
    wreak_havoc(cluster);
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

TEST(Ledger, BlamesTheWorkerThatDiedAndNotTheOneThatLostTouchWithIt) {
  using State = leader::InstanceReport::State;
  for (const leader::RandomId dead : {1U, 2U}) {
    leader::JobEntry job;
    leader::RunRecord run;
    for (const leader::RandomId seat : {1U, 2U}) {
      run.seats.push_back({seat, "host"});
      job.reports[seat] = {"job", 0, seat, seat == dead ? State::lost : State::disconnected};
    }
    EXPECT_EQ(job.fatal_report(run)->seat, dead);
  }
}

TEST(Ledger, RecordsMergeToTheSameInAnyOrder) {
  SimulatedCluster cluster(5, 3);
  wreak_havoc(cluster);
  std::vector<leader::Record> records;
  for (const auto& agent : cluster.agents) {
    for (const leader::Record& record : agent.disk.records_differing_from({})) records.push_back(record);
  }
  std::set<std::pair<leader::RandomId, std::set<std::string>>> outcomes;
  for (int order = 0; order < 20; ++order) {
    std::shuffle(records.begin(), records.end(), cluster.random);
    leader::Ledger ledger;
    for (const leader::Record& record : records) ledger.merge(record);
    outcomes.emplace(ledger.digest(), ledger.active());
  }
  EXPECT_EQ(outcomes.size(), 1U);
}

TEST(MigrationPolicy, LeavesAHostOnlyWhenItsLoadLastsAndThenRests) {
  SimulatedCluster cluster(1, 2);
  cluster.longest_run = 1000h;
  cluster.run_for(1s);
  const std::string id = cluster.submit(cluster.agents[0], 1);
  cluster.run_for(1s);
  const auto seats = [&] { return cluster.agents[1].disk.find(id)->runs.at(0).seats; };
  const auto load_for = [&](std::size_t host, Time length) {
    cluster.agents[host].node->set_host_status({.load = 0.7});
    cluster.run_for(length);
    cluster.agents[host].node->set_host_status({});
    cluster.run_for(500ms);
  };
  const std::vector<leader::PartitionInstance> first = seats();
  load_for(0, 2s);
  load_for(0, 2s);
  EXPECT_EQ(seats().size(), first.size());
  load_for(0, 4s);
  ASSERT_EQ(seats().size(), first.size() + 1);
  EXPECT_EQ(seats().back().host, "h1");

  cluster.agents[0].node->write(
      leader::InstanceReport{id, 0, first[0].id, leader::InstanceReport::State::moved, 0, seats().back().id});
  load_for(1, 8s);
  EXPECT_EQ(seats().size(), first.size() + 1);
  load_for(1, 8s);
  EXPECT_EQ(seats().back().host, "h0");
}

}  // namespace
}  // namespace litebed::test
