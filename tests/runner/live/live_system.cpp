// `status`, `steer` and `stop`, on this machine and on a cluster.
#include <csignal>

#include "support/live.hpp"

namespace litebed::test {
namespace {

class LiveRuns : public LiveSandbox {
 protected:
  /// It goes on until it is stopped.
  static Json endless_torus(std::string_view patch = "{}") {
    return patched(torus_job(R"({"interactive": true, "requests": {"count": null}})"), patch);
  }

  void steer_about(const std::string& target) {
    ask({"steer", target, "a=0", "b=1", "state=down"});
    ask({"steer", target, "delay=2ms"});
    ask({"steer", target, "router=5", "state=restart"});
  }

  void expect_exact_repeat(const std::string& results, std::size_t events) {
    const auto [seen, again] = with_repeat(results);
    EXPECT_EQ(seen[0]["events"].size(), events);
    for (const char* key : {"metrics", "drops", "counters", "events"})
      EXPECT_EQ(seen[0][key], again[0][key]) << key;
    EXPECT_EQ(seen[0]["timing"]["emulated_seconds"], again[0]["timing"]["emulated_seconds"]);
  }
};

TEST_F(LiveRuns, ARealClockRunShowsItsFiguresAndTakesAnEventAtOneInstant) {
  Running running = run_live(interactive_job(R"({"events": [{"at": "100ms", "a": 0, "b": 1, "loss": 0}]})"),
                             {"--threads", "2"});
  const Json status = under_way("out");
  EXPECT_EQ(status["state"], "running");
  EXPECT_EQ(status["metrics"]["mean_latency_ms"], 60);
  EXPECT_EQ(status["fidelity"]["verdict"], "ok");
  EXPECT_DOUBLE_EQ(status["progress"].get<double>(), status["emulated_seconds"].get<double>() / 200);
  EXPECT_THAT(litebed({"status", "out"}).out, testing::ContainsRegex("001 +running .* 60 ms"));

  const double at = ask({"steer", "out", "a=1", "b=2", "delay=100ms"})["runs"][0]["at_seconds"];
  EXPECT_GE(at, status["emulated_seconds"].get<double>());
  const Call refused = litebed({"steer", "out", "a=0", "b=3", "state=down"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("no link between"));
  EXPECT_TRUE(eventually([&] { return under_way("out")["metrics"]["p99_latency_ms"] == 240; }));
  EXPECT_THAT(logs_in("out"), testing::AllOf(HasSubstr("0.100000 litebed event: a=0 b=1 loss=0"),
                                             HasSubstr("steered event: a=1 b=2 delay=100ms")));

  EXPECT_EQ(ask({"stop", "out"})["runs"][0]["state"], "done");
  EXPECT_TRUE(std::filesystem::exists(path("out/report.html")));
  EXPECT_EQ(running.finish().status, 0);
  const auto [seen, again] = with_repeat("out");
  EXPECT_EQ(seen[0]["events"][1]["at_seconds"], at);
  EXPECT_EQ(seen[0]["metrics"]["requests"], again[0]["metrics"]["requests"]);
  EXPECT_EQ(seen[0]["metrics"]["p99_latency_ms"], again[0]["metrics"]["p99_latency_ms"]);
  EXPECT_EQ(ask({"status", "out"})["runs"][0]["metrics"], seen[0]["metrics"]);
  for (const Words& late : {Words{"stop", "out"}, Words{"steer", "out", "loss=1"}, Words{"exec", "out", "0"}})
    EXPECT_THAT(litebed(late).err, HasSubstr("ended"));
  EXPECT_THAT(litebed({"status", "absent"}).err, HasSubstr("no results folder"));
}

TEST_F(LiveRuns, WatchingChangesNoFigure) {
  const std::string folder = job(torus_job(R"({"requests": {"count": 2000000}})"));
  Running watched = start_litebed({"run", folder, "-o", "out", "--threads", "2", "--json"});
  std::set<int> counts;
  for (Json run = under_way("out"); run["state"] == "running"; run = under_way("out"))
    counts.insert(run["metrics"]["completed"].get<int>());
  EXPECT_GT(counts.size(), 2U);
  EXPECT_EQ(watched.finish().json()["runs"][0]["metrics"],
            ask({"run", folder, "-o", "unwatched"})["runs"][0]["metrics"]);
}

TEST_F(LiveRuns, SteeringSurvivesACheckpointAndTheStoppedRunIsReusedOnlyByItsOwnJob) {
  const std::string folder = job(endless_torus(R"({"checkpoint": "50ms"})"));
  Running killed = start_litebed({"run", folder, "-o", "out", "--threads", "2"});
  under_way("out");
  steer_about("out");
  std::filesystem::remove(path("out/runs/001/checkpoint"));
  ASSERT_TRUE(eventually([&] { return std::filesystem::exists(path("out/runs/001/checkpoint")); }));
  killed.send(SIGKILL);
  killed.finish();
  ASSERT_TRUE(eventually([&] { return processes().empty(); }));
  EXPECT_THAT(litebed({"status", "out"}).err, HasSubstr("no run is under way"));

  Running resumed = start_litebed({"run", folder, "-o", "out", "--resume"});
  under_way("out");
  ask({"stop", "out"});
  EXPECT_EQ(resumed.finish().status, 0);
  expect_exact_repeat("out", 3);
  EXPECT_EQ(ask({"run", "out/job", "-o", "out", "--resume"})["reused_runs"], 1);
  EXPECT_EQ(litebed({"explain", "out", "--request", "5"}).status, 0);
}

TEST_F(LiveRuns, InASweepEachRunKeepsItsOwnSteeringAndAStopBeginsNoOther) {
  Running running =
      run_live(endless_torus(R"({"links": {"delay": "$d"}, "sweep": {"d": ["4ms", "5ms", "6ms"]}})"),
               {"--threads", "2"});
  EXPECT_EQ(under_way("out", 1)["vars"]["d"], "5ms");
  EXPECT_EQ(ask({"steer", "out", "--run", "2", "loss=5%"})["runs"].size(), 1U);
  const Call all = litebed({"steer", "out", "router=3", "state=down", "--json"});
  EXPECT_EQ(all.json()["runs"].size(), 2U);
  EXPECT_THAT(all.err, HasSubstr("yet to begin"));
  EXPECT_EQ(ask({"stop", "out"})["runs"][2]["state"], "cancelled");
  running.finish();
  const Json seen = Json::parse(io::read_file(path("out/summary.json")))["runs"];
  for (const std::size_t run : {0U, 1U}) {
    EXPECT_EQ(seen[run]["events"].size(), run + 1);
    const std::string delay = seen[run]["vars"]["d"];
    EXPECT_EQ(ask({"run", "out/job", "--set", "d=" + delay, "-o", delay})["runs"][0]["metrics"],
              seen[run]["metrics"]);
  }
}

TEST_F(LiveRuns, ASteeredRepeatIsWarnedOfAndReusedOnlyForItself) {
  Running running = run_live(endless_torus(R"({"repeat": 2})"), {"--threads", "2"});
  under_way("out", 1);
  ask({"steer", "out", "--run", "2", "delay=9ms"});
  ask({"stop", "out"});
  EXPECT_THAT(running.finish().err,
              testing::AllOf(HasSubstr("until `litebed stop out`"), HasSubstr("mix different experiments")));
  EXPECT_THAT(litebed({"table", "out"}).err, HasSubstr("runs have warnings"));
  EXPECT_EQ(ask({"check", "out/job"})["points"].size(), 2U);
  EXPECT_EQ(ask({"run", "out/job", "-o", "out", "--resume"})["reused_runs"], 2);

  Json repeats = torus_job(R"({"repeat": 3})");
  ask({"run", job(repeats), "-o", "plain"});
  repeats["steering"] =
      Json::parse(R"([{"seed": 2, "vars": {}, "events": [{"at": "1ms", "delay": "9ms"}]}])");
  EXPECT_EQ(ask({"run", job(repeats), "-o", "plain", "--resume"})["reused_runs"], 2);
}

TEST_F(LiveRuns, EachRunOfASweepTakesOrRefusesAnEventForItself) {
  const Running running =
      run_live(endless_torus(R"({"topology": {"width": "$w"}, "sweep": {"w": [4, 5]}})"), {"--threads", "2"});
  under_way("out", 1);
  const Call call = litebed({"steer", "out", "router=19", "state=down", "--json"});
  EXPECT_EQ(call.status, 2);
  EXPECT_THAT(call.json()["runs"][0]["error"].dump(), HasSubstr("no router"));
  EXPECT_GT(call.json()["runs"][1]["at_seconds"], 0);
}

TEST_F(LiveRuns, SteerSaysIfTheRunEndsBeforeItsEvent) {
  const Running running =
      run_live(interactive_job(R"({"events": [{"at": "200ms", "a": 0, "b": 1, "delay": "60s"}]})"));
  ASSERT_TRUE(eventually([&] { return under_way("out")["emulated_seconds"] > 0.5; }));
  Running steering = start_litebed({"steer", "out", "a=0", "b=1", "state=down"});
  ASSERT_TRUE(eventually([&] { return under_way("out")["emulated_seconds"] > 1.5; }));
  ask({"stop", "out"});
  const Call call = steering.finish();
  EXPECT_EQ(call.status, 2);
  EXPECT_THAT(call.err, HasSubstr("has ended"));
}

TEST_F(LiveRuns, AnEventUsesOnlyFilesAndPluginsAsTheJobInTheResultsHasThem) {
  const std::string folder = job(endless_torus(R"({"files": ["traces"], "plugins": "plugins"})"),
                                 {{"traces/kept", "1\n2\n"},
                                  {"traces/edited", "1\n2\n"},
                                  {"plugins/first.py",
                                   "import litebed\nclass First(litebed.QueuePolicy, name='first'):\n  def "
                                   "pick(self, queue): return 0\n"}});
  Running running = start_litebed({"run", folder, "-o", "out"});
  under_way("out");
  const auto steer_to = [&](const std::string& file) {
    return litebed({"steer", "out", "a=0", "b=1", R"(bandwidth={"trace": "traces/)" + file + R"("})"}).err;
  };
  for (const char* file : {"edited", "added"}) io::write_file(path(folder) / "traces" / file, "5\n");
  EXPECT_THAT(steer_to("edited"), HasSubstr("has changed"));
  EXPECT_THAT(steer_to("added"), HasSubstr("would lack"));
  std::filesystem::remove(path(folder) / "traces/added");
  EXPECT_EQ(steer_to("kept"), "");
  ask({"steer", "out", "a=0", "b=1", R"(queue={"policy": "first"})"});
  std::filesystem::remove_all(path(folder) / "plugins");
  ask({"stop", "out"});
  running.finish();
  expect_exact_repeat("out", 2);
  EXPECT_EQ(ask({"run", "out/job", "-o", "out", "--resume"})["reused_runs"], 1);
}

TEST_F(LiveRuns, APredictionIsForTheJobAsItWasSteered) {
  Running running = run_live(
      interactive_job(
          R"({"interactive": false, "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 9}]}]})"),
      {"--predict"});
  ask({"steer", "out", "router=1", "state=restart"});
  ask({"stop", "out"});
  EXPECT_THAT(running.finish().err, testing::ContainsRegex("there is no prediction.*events"));
}

TEST_F(LiveRuns, StatusShowsAVariableOfAnyName) {
  ask({"run", job(torus_job(R"({"events": [{"at": "$at", "loss": 0}], "sweep": {"at": ["1s"]}})")), "-o",
       "out"});
  EXPECT_THAT(litebed({"status", "out"}).out, HasSubstr("at=1s"));
}

TEST_F(LiveRuns, AShardCanBeSeenButNotSteered) {
  const Running running = run_live(endless_torus(R"({"repeat": 2})"), {"--shard", "1/2"});
  EXPECT_THAT(litebed({"stop", "out"}).err, HasSubstr("--shard"));
  EXPECT_THAT(litebed({"steer", "out", "loss=1"}).err, HasSubstr("--shard"));
}

TEST_F(LiveRuns, WithAgentsTheFolderLeadsToTheCluster) {
  Running running = run_live(endless_torus(), {"--agents", "2"});
  EXPECT_EQ(under_way("out")["placement"].size(), 2U);
  steer_about("out");
  ask({"stop", "out"});
  EXPECT_EQ(running.finish().status, 0);
  expect_exact_repeat("out", 3);
}

TEST_F(LiveRuns, OnAClusterSteeringMovesWithTheRouters) {
  ask({"deploy", "--local", "3"});
  const std::string id = submit(endless_torus(R"({"placement": {"hosts": 2}})"));
  const Json first = under_way(id)["placement"];
  steer_about(id);
  ask({"drain", first.begin().key()});
  ASSERT_TRUE(eventually([&] { return under_way(id)["migrations"] == 1; }));
  ask({"steer", id, "a=0", "b=1", "state=up"});
  const Json stopped = ask({"stop", id})["runs"][0];
  EXPECT_EQ(finish(id)["metrics"], stopped["metrics"]);
  expect_exact_repeat(id, 4);
}

TEST_F(LiveRuns, OnAClusterSteeringSurvivesALostWorkerWithTheCheckpoint) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(endless_torus(R"({"placement": {"hosts": 2}, "checkpoint": "100ms"})"));
  under_way(id);
  steer_about(id);
  std::set<std::string> checkpoints;
  ASSERT_TRUE(eventually([&] {
    std::error_code replaced;
    for (const auto& file :
         std::filesystem::directory_iterator(path("home/agents/local-1/jobs") / id, replaced)) {
      if (file.path().extension() == ".checkpoint") checkpoints.insert(file.path().stem().extension());
    }
    return checkpoints.size() >= 8;
  }));
  ::kill(processes(" worker ").front(), SIGKILL);
  ASSERT_TRUE(eventually([&] { return listed(id)["note"].dump().find("checkpoint") != std::string::npos; }));
  under_way(id);
  ask({"stop", id});
  EXPECT_GT(finish(id)["timing"]["resumed_at_seconds"], 0);
  expect_exact_repeat(id, 3);
}

TEST_F(LiveRuns, OnAClusterAStopEndsASweepAndAJobThatHasNotBegun) {
  ask({"deploy", "--local", "1"});
  const std::string sweep = submit(interactive_job(R"({"repeat": 200, "resources": {"cpu": 0.25}})"));
  under_way(sweep);
  const std::string waiting = submit(interactive_job(R"({"resources": {"cpu": 0.25}})"));
  ask({"stop", waiting});
  const Json runs = ask({"stop", sweep})["runs"];
  EXPECT_EQ(runs[0]["state"], "done");
  EXPECT_EQ(runs[199]["state"], "cancelled");
  EXPECT_EQ(listed(sweep)["state"], "done");
  EXPECT_EQ(listed(waiting)["ended"], true);
}

}  // namespace
}  // namespace litebed::test
