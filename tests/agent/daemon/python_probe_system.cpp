#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using testing::AllOf;

/// Three agents, of which the last would lead. Only the second has the module `rare`, and the last has no
/// Python.
class MixedPythonCluster : public Sandbox {
 protected:
  void SetUp() override {
    ask({"deploy", "--local", "3"});
    std::filesystem::create_directories(path("site"));
    io::write_file(path("site/rare.py"), "");
    restart("local-2", "PYTHONPATH=" + path("site").string());
    restart("local-3", "LITEBED_PYTHON=/bin/false");
    ASSERT_TRUE(eventually([&] { return leader() == "local-3"; }));
  }

  void restart(const std::string& host, const std::string& variable, const std::string& another = "UNUSED=") {
    shell({LITEBED_PROGRAM, "agent", "home/agents/" + host, "--stop"});
    shell({variable, another, LITEBED_PROGRAM, "agent", "home/agents/" + host, "--detach"});
    ASSERT_TRUE(eventually([&] { return node(host)["state"] == "up"; }));
  }

  Call submit_importing(const std::string& module, const Json& document) {
    const Files files{{"plugins/mine.py", "import litebed, " + module + R"(
class Plugin(litebed.Handler, name="plugin"):
    def __init__(self): self.seen = 0
    def on_packet(self, packet, router): self.seen += 1
    def report(self, report, router): report.add("seen", self.seen)
)"}};
    return start({"PYTHONPATH=" + path("site").string(), LITEBED_PROGRAM, "submit", job(document, files),
                  "--json"})
        .finish();
  }
};

TEST_F(MixedPythonCluster, AJobGoesOnlyToTheHostsThatCanImportWhatItNeeds) {
  const Json spread = plugin_job(R"({"links": {"delay": "5ms"}, "placement": {"hosts": 3}})");
  const Call plain = submit_importing("numpy", spread);
  EXPECT_THAT(plain.err, HasSubstr("On local-3: plugins in Python need Python 3."));
  const Json first = finish(plain.json()["id"]);
  EXPECT_EQ(first["figures"]["seen"], 1000);
  EXPECT_TRUE(first["placement"].size() == 2 && !first["placement"].contains("local-3"))
      << first["placement"];

  const Call picky = submit_importing("rare", spread);
  EXPECT_THAT(picky.err, HasSubstr("On local-1: ModuleNotFoundError: No module named 'rare'"));
  EXPECT_EQ(finish(picky.json()["id"])["placement"], Json::parse(R"({"local-2": 3})"));

  EXPECT_EQ(finish(submit(torus_job(R"({"placement": {"hosts": 3}})")))["placement"].size(), 3U);
  EXPECT_EQ(node("local-3")["fault"], "");
}

TEST_F(MixedPythonCluster, TwoJobsThatNoHostFitsBothOfTakeTurnsWithTheLeader) {
  io::write_file(path("site/other.py"), "import os\nassert 'local-2' not in os.environ.get('HOST', '')");
  restart("local-1", "PYTHONPATH=" + path("site").string(), "HOST=local-1");
  restart("local-2", "PYTHONPATH=" + path("site").string(), "HOST=local-2");
  io::write_file(path("site/rare.py"), "import os\nassert 'local-1' not in os.environ.get('HOST', '')");
  for (const char* host : {"local-1", "local-2"}) ask({"drain", host});
  const Json three_runs = plugin_job(R"({"repeat": 3})");
  const Words ids{submit_importing("rare", three_runs).json()["id"],
                  submit_importing("other", three_runs).json()["id"]};
  for (const char* host : {"local-1", "local-2"}) ask({"undrain", host});
  EXPECT_TRUE(finish(ids[0])["placement"].contains("local-2"));
  EXPECT_TRUE(finish(ids[1])["placement"].contains("local-1"));
}

TEST_F(MixedPythonCluster, AJobThatNoHostFitsIsRefusedWithTheirNames) {
  io::write_file(path("site/later.py"), "assert 'submit' in open('/proc/self/cmdline').read()");
  const Call refused = submit_importing("later", plugin_job());
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, AllOf(HasSubstr("no host that is up"), HasSubstr("local-1"), HasSubstr("local-2"),
                                 HasSubstr("local-3")));
  EXPECT_TRUE(ask({"jobs"}).empty());
}

TEST_F(MixedPythonCluster, APartMigratesWithItsStateAndOnlyToAHostThatFits) {
  Json slow = steady_flow(5, 1);
  slow["plugins"] = "plugins";
  slow["routers"] = Json::parse(R"([{"select": 2, "chain": [{"use": "plugin"}]}])");
  const std::string id = submit_importing("math", slow).json()["id"];
  const std::string first = hosts_of(id).at(0);
  ask({"drain", first});
  const Json result = finish(id);
  EXPECT_EQ(result["moves"].at(0)["to"], first == "local-1" ? "local-2" : "local-1");
  EXPECT_EQ(result["figures"]["seen"], 1000);
}

}  // namespace
}  // namespace litebed::test
