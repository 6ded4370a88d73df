#include <csignal>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using RunCommand = Sandbox;

TEST_F(RunCommand, GivesTheSameMetricsFromAnyArchiveOnThreadsAndAgents) {
  const std::string folder = job(torus_job());
  shell({"tar", "-czf", "job.tar.gz", "-C", Path(folder).parent_path(), Path(folder).filename()});
  const Json alone = ask({"run", folder + "/job.json", "--threads", "1"})["runs"][0];
  const Json threads = ask({"run", folder, "--threads", "2"})["runs"][0];
  const Json agents = ask({"run", "job.tar.gz", "--agents", "3", "-o", "out"})["runs"][0];
  EXPECT_EQ(threads["partitions"], 2);
  EXPECT_EQ(threads["metrics"], alone["metrics"]);
  EXPECT_EQ(agents["metrics"], alone["metrics"]);
  EXPECT_EQ(agents["placement"].size(), 3U);
  for (const char* file : {"summary.json", "runs.csv", "runs/001/routers.csv", "runs/001/logs/local-1.log",
                           "runs/001/logs/local-3.log"}) {
    EXPECT_TRUE(std::filesystem::exists(path("out") / file)) << file;
  }
  EXPECT_EQ(ask({"run", "out/job"})["runs"][0]["metrics"], alone["metrics"]);
  EXPECT_TRUE(std::filesystem::exists(path("results-3/summary.json")));
  EXPECT_TRUE(std::filesystem::is_empty(path("tmp")));
  EXPECT_TRUE(eventually([&] { return processes().empty(); }));
}

TEST_F(RunCommand, RefusesBadUsageWithStatusTwo) {
  const std::string folder = job(torus_job());
  for (const Words& words :
       std::vector<Words>{{"run"},
                          {"frobnicate"},
                          {"run", "nowhere"},
                          {"run", folder, "--agents", "0"},
                          {"run", folder, "--clock", "fast"},
                          {"run", folder, "--agents", "2", "--threads", "2"},
                          {"run", folder, "--set", "x=1"},
                          {"run", job(torus_job(R"({"resources": {"memory": "100TB"}})"))},
                          {"deploy"},
                          {"map", folder}}) {
    const Call call = litebed(words);
    EXPECT_EQ(call.status, 2) << words.back();
    EXPECT_NE(call.err, "");
    EXPECT_EQ(call.out, "");
  }
  EXPECT_FALSE(std::filesystem::exists(path("results")));
  EXPECT_EQ(litebed({"jobs"}).status, 3);
}

TEST_F(RunCommand, CtrlCLeavesNoProcessAndKeepsTheLogs) {
  for (const Words& flags : {Words{"--threads", "1"}, Words{"--agents", "2"}}) {
    Words words{"run", job(steady_flow(600, 1)), "-o", "out", "--force"};
    words.insert(words.end(), flags.begin(), flags.end());
    Running running = start_litebed(words);
    ASSERT_TRUE(eventually([&] {
      return start({"grep", "-rqs", "partition 1 of " + flags[1], "--include=*.log", "."}).finish().status ==
             0;
    }));
    running.send(SIGINT);
    EXPECT_EQ(running.finish().status, 130);
    EXPECT_THAT(logs_in("out"), HasSubstr("partition 1 of " + flags[1]));
    EXPECT_TRUE(eventually([&] { return processes().empty(); }));
  }
}

TEST_F(RunCommand, AFailedRunIsNamedTheOthersAreKeptAndResumeRunsOnlyIt) {
  Json sweep = plugin_job(R"({"sweep": {"n": [10, 20, 15]}})");
  sweep["apps"][0]["count"] = "$n";
  const std::string folder = job(
      sweep,
      {{"plugins/a.cpp",
        plugin_with(R"(if (seen == 16 && std::getenv("FRAGILE")) throw std::runtime_error("too many");)")}});
  for (const Words& flags : {Words{"--threads", "2"}, Words{"--agents", "2"}}) {
    const Call broken = start({"FRAGILE=1", LITEBED_PROGRAM, "run", folder, "-o", "out", "--force", "--json",
                               flags[0], flags[1]})
                            .finish();
    EXPECT_EQ(broken.status, 1);
    EXPECT_THAT(broken.err,
                testing::ContainsRegex("run 002.*handler \"plugin\" at router 1 failed: too many"));
    const Json resumed = ask({"run", folder, "-o", "out", "--resume", flags[0], flags[1]})["runs"];
    EXPECT_EQ(resumed[1]["apps"]["flow"]["received"], 20);
    EXPECT_EQ(resumed[2], broken.json()["runs"][2]);
  }
}

TEST_F(RunCommand, APluginWorksFromSourceAndAsALibrary) {
  const std::string source =
      plugin_with(R"(if (seen % 4 == 0) { router.log("dropped one"); return litebed::Verdict::drop; })");
  const std::string folder = job(plugin_job(), {{"plugins/a.cpp", source}});
  EXPECT_EQ(ask({"run", folder})["runs"][0]["apps"]["flow"]["received"], 750);
  EXPECT_THAT(litebed({"check", folder}).err, testing::Not(HasSubstr("compiling")));

  shell({"c++", "-std=c++20", "-shared", "-fPIC", std::string("-I") + LITEBED_SOURCE + "/srouter/include",
         folder + "/plugins/a.cpp", "-o", folder + "/plugins/a.so"});
  std::filesystem::remove(folder + "/plugins/a.cpp");
  EXPECT_EQ(ask({"run", folder, "--agents", "2", "-o", "out"})["runs"][0]["apps"]["flow"]["received"], 750);
  EXPECT_THAT(logs_in("out"), HasSubstr("1 plugin: dropped one"));
}

TEST_F(RunCommand, APluginThatDoesNotCompileOrIsForAnotherSdkIsRefused) {
  const Call broken =
      litebed({"run", job(plugin_job(), {{"plugins/a.cpp", plugin_with("no_such_thing();")}})});
  EXPECT_EQ(broken.status, 2);
  EXPECT_THAT(broken.err, testing::ContainsRegex("a.cpp:6.*no_such_thing"));

  const std::string folder =
      job(plugin_job(),
          {{"plugins/README", ""},
           {"old.cpp", R"(extern "C" void litebed_plugin_entry(unsigned* entry) { *entry = 999; })"}});
  shell({"c++", "-shared", "-fPIC", folder + "/old.cpp", "-o", folder + "/plugins/old.so"});
  EXPECT_THAT(litebed({"check", folder}).err, testing::ContainsRegex("old.so.*999"));
}

TEST_F(RunCommand, APluginKeepsANameThatALaterBuiltInPartHasTaken) {
  const std::string source = R"(#include <litebed/cache.hpp>
    struct Never : litebed::ReplacementPolicy {
      bool on_offer(litebed::ObjectId, litebed::Router&) override { return false; }
      void on_insert(litebed::Slot, litebed::ObjectId, litebed::Router&) override {}
      litebed::Slot evict(litebed::Router&) override { return 0; }
    };
    LITEBED_REPLACEMENT_POLICY(Never, "clock"))";
  Json document = torus_job(R"({"plugins": "plugins"})");
  document["routers"][0]["chain"][0]["policy"] = "clock";
  const Json summary = ask({"run", job(document, {{"plugins/a.cpp", source}})});
  EXPECT_EQ(summary["runs"][0]["metrics"]["hits"], 0);
}

TEST_F(RunCommand, APluginThatWouldSaveAnAddressDoesNotCompile) {
  for (const std::string type : {"std::string_view", "std::vector<std::pair<int, std::span<int>>>"}) {
    const std::string source =
        plugin_with(type + " kept; std::string bytes; litebed::State::saving_to(bytes)(kept);");
    const Call call = litebed({"check", job(plugin_job(), {{"plugins/a.cpp", source}})});
    EXPECT_EQ(call.status, 2);
    EXPECT_THAT(call.err, HasSubstr("its address means nothing on another host")) << type;
  }
}

TEST_F(RunCommand, TheGossipExampleSpreadsItsRumor) {
  const Json runs = ask({"run", Path(LITEBED_SOURCE) / "jobs/examples/gossip"})["runs"];
  EXPECT_LT(runs[0]["apps"]["gossip"]["informed"], runs[2]["apps"]["gossip"]["informed"]);
  EXPECT_GT(runs[2]["apps"]["gossip"]["informed"], 190);
}

}  // namespace
}  // namespace litebed::test
