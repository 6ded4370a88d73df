// tests/stored has what users of each format have on their disks. A sample never changes.
#include "agent/state/settings.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using StoredFormats = Sandbox;

TEST_F(StoredFormats, AnAgentsStateAJobAndResultsOfFormatOneOpenWhole) {
  shell({"cp", "-r", std::string(LITEBED_SOURCE) + "/tests/stored/1/.", "."});
  const Json stored = Json::parse(io::read_file(path("results/summary.json")))["runs"];
  for (const char* file : {"home/cluster.key", "agent/cluster.key"}) {
    io::write_file(path(file), "litebed key 1\n" + std::string(40, '1') + "\n", io::File::Mode::secret);
  }
  shell({LITEBED_PROGRAM, "agent", "agent", "--detach"});
  Json cluster = Json::parse(io::read_file(path("home/cluster.json")));
  cluster["sites"][0]["contact"]["port"] = agent::AgentSettings::load(path("agent")).self.port;
  io::write_file(path("home/cluster.json"), cluster.dump());

  EXPECT_EQ(node("local-1")["state"], "draining");
  const Json listed_jobs = ask({"jobs"});
  ASSERT_EQ(listed_jobs.size(), 2U);
  EXPECT_EQ(ask({"fetch", listed_jobs[0]["id"], "-o", "fetched"})["runs"], stored);
  ask({"undrain", "local-1"});
  EXPECT_EQ(finish(listed_jobs[1]["id"])["metrics"]["requests"], stored[0]["metrics"]["requests"]);
  EXPECT_EQ(litebed({"report", "results"}).status, 0);
}

TEST_F(StoredFormats, ASweepWithPluginsOfFormatOneGivesItsResultsAgain) {
  shell({"cp", "-r", std::string(LITEBED_SOURCE) + "/tests/stored/1/sweep", "."});
  const Json stored = Json::parse(io::read_file(path("sweep/summary.json")))["runs"];
  const Json again = ask({"run", "sweep/job"})["runs"];
  ASSERT_EQ(again.size(), stored.size());
  for (std::size_t run = 0; run < stored.size(); ++run) {
    // A later version may report more.
    const Json values = stored[run].flatten();
    for (const auto& value : values.items()) {
      if (value.key().starts_with("/metrics") || value.key().starts_with("/apps") ||
          value.key().starts_with("/counters")) {
        EXPECT_EQ(again[run].at(Json::json_pointer(value.key())), value.value()) << value.key();
      }
    }
  }
  EXPECT_EQ(litebed({"report", "sweep"}).status, 0);
  EXPECT_EQ(ask({"table", "sweep"})["cells"].size(), stored.size());

  // Results have been corrected since, so a resume computes them again, and keeps the old ones.
  const Json resumed = ask({"run", "sweep/job", "--resume", "-o", "sweep"});
  EXPECT_EQ(resumed["reused_runs"], 0);
  EXPECT_THAT(resumed["notices"].dump(), HasSubstr("results were corrected"));
  EXPECT_EQ(Json::parse(io::read_file(path("sweep/set-aside/1/summary.json")))["runs"], stored);
}

}  // namespace
}  // namespace litebed::test
