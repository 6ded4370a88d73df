#include "support/property.hpp"
#include "support/simulated_cluster.hpp"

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

TEST(Ledger, WantsRepeatsOnlyUntilTheIntervalIsNarrow) {
  leader::Ledger ledger;
  ledger.merge(leader::JobRecord{.job = "j",
                                 .runs = 20,
                                 .stage = leader::JobRecord::Stage::submitted,
                                 .repeat_until_narrow = {{0.1, 3, 10}},
                                 .write_id = 1});
  const leader::JobEntry& job = *ledger.find("j");
  EXPECT_THAT(job.queued, ElementsAre(0, 1, 2, 10, 11, 12));
  const auto finish = [&](std::uint32_t run, double value) {
    ledger.merge(leader::RunRecord{.job = "j",
                                   .run = run,
                                   .state = leader::RunRecord::State::done,
                                   .value = value,
                                   .write_id = run + 2});
  };
  for (const std::uint32_t run : {0U, 1U, 2U}) finish(run, 5);
  // Half the interval of 9, 10 and 11 is 2.48. With a 10 more it is 1.30, and with two 0.88.
  for (const std::uint32_t run : {10U, 11U, 12U}) finish(run, run - 1);
  EXPECT_THAT(job.queued, ElementsAre(13));
  finish(13, 10);
  EXPECT_EQ(job.state(), leader::JobState::running);
  finish(14, 10);
  EXPECT_EQ(job.state(), leader::JobState::done);
  EXPECT_EQ(job.runs_wanted(), 8U);
}

TEST(Ledger, RecordsMergeToTheSameInAnyOrder) {
  SimulatedCluster cluster(5, 3);
  std::vector<leader::Record> records;
  for (std::size_t step = 0; step < 40; ++step) {
    SimulatedHost& host = cluster.hosts[step % 3];
    if (step % 4 == 0) cluster.submit(host, {.runs = 3, .hosts = 1 + step % 3});
    if (step % 7 == 0) host.kill_worker();
    cluster.run_for(std::chrono::milliseconds(400));
    for (const leader::Record& record : host.journal.records_differing_from({})) records.push_back(record);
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
