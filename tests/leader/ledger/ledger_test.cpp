#include "leader/simulated_cluster.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(Ledger, BlamesTheWorkerThatDiedAndNotTheOneThatLostTouchWithIt) {
  using State = leader::InstanceReport::State;
  for (const leader::RandomId dead : {1U, 2U}) {
    leader::JobEntry job;
    leader::RunRecord run;
    for (const leader::RandomId instance : {1U, 2U}) {
      run.instances.push_back({instance, "host"});
      job.reports[instance] = {"job", 0, instance, instance == dead ? State::lost : State::disconnected};
    }
    EXPECT_EQ(job.fatal_report(run)->instance, dead);
  }
}

TEST(Ledger, RecordsMergeToTheSameInAnyOrder) {
  SimulatedCluster cluster(5, 3);
  inject_faults(cluster);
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

}  // namespace
}  // namespace litebed::test
