// A study grows: which runs `--resume` reuses, and what becomes of the others.
#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

namespace fs = std::filesystem;

Json sized_study(std::string_view patch = "{}") {
  return patched(torus_job(R"({"name": "study", "requests": {"warmup": 100, "count": 400}, "repeat": 2,
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": "$size", "policy": "$policy"}]}],
    "sweep": {"size": [5, 20], "policy": ["lru", "fifo"]}})"),
                 patch);
}

/// Evicts the object in that slot.
std::string slot_policy(const char* name, int slot) {
  return fmt::format(R"(#include <litebed/cache.hpp>
    struct Fixed : litebed::ReplacementPolicy {{
      void on_insert(litebed::Slot, litebed::ObjectId, litebed::Router&) override {{}}
      litebed::Slot evict(litebed::Router&) override {{ return {}; }}
    }};
    LITEBED_REPLACEMENT_POLICY(Fixed, "{}"))",
                     slot, name);
}

class GrowingStudy : public Sandbox {
 protected:
  /// Resumes in "out", and checks the points against those of a fresh run.
  Json grow(const Json& document, const Files& files = {}) {
    const std::string folder = job(document, files);
    Json summary = ask({"run", folder, "-o", "out", "--resume"});
    ask({"run", folder, "-o", "fresh", "--force"});
    EXPECT_EQ(file("out/points.csv"), file("fresh/points.csv"));
    return summary;
  }
  std::string file(const std::string& name) { return io::read_file(path(name)); }
};

TEST_F(GrowingStudy, ReusesItsRunsUnderNewIdsVariablesAndNames) {
  EXPECT_EQ(grow(sized_study())["reused_runs"], 0);
  const std::string last = file("out/runs/008/run.json");
  const Json larger =
      grow(sized_study(R"({"name": "more", "checkpoint": "1h", "repeat": 3, "links": {"delay": "$delay"},
    "sweep": {"size": [5, 10, 20], "policy": {"FIFO": "fifo", "LRU": "lru"}, "delay": ["5ms"]}})"));
  EXPECT_EQ(larger["reused_runs"], 8);
  EXPECT_EQ(file("out/runs/014/run.json"), last);
  EXPECT_FALSE(fs::exists(path("out/set-aside")));
  EXPECT_THAT(file("out/job/job.json"), HasSubstr("more"));
}

TEST_F(GrowingStudy, SetsAsideWhatNoLongerBelongsAndTakesItBack) {
  grow(sized_study());
  const Json smaller = grow(sized_study(R"({"sweep": {"size": [20]}})"));
  EXPECT_EQ(smaller["reused_runs"], 4);
  EXPECT_THAT(smaller["notices"].dump(),
              testing::AllOf(HasSubstr("no longer has size 5"), HasSubstr("set-aside/1")));
  EXPECT_EQ(ask({"table", "out/set-aside/1"})["cells"].size(), 2U);
  EXPECT_EQ(ask({"explain", "out/set-aside/1", "--run", "4", "--request", "0"})["run"], "004");

  const Json slower = grow(sized_study(R"({"links": {"delay": "6ms"}})"));
  EXPECT_EQ(slower["reused_runs"], 0);
  EXPECT_THAT(slower["notices"].get<Words>(),
              testing::Contains(HasSubstr(R"(links.delay was "5ms" and is "6ms")")));
  EXPECT_EQ(grow(sized_study())["reused_runs"], 8);
  EXPECT_EQ(std::distance(fs::directory_iterator(path("out/set-aside")), {}), 1);
}

TEST_F(GrowingStudy, RunsAgainOnlyWhatUsesAChangedFileOrPlugin) {
  const Json document = sized_study(R"({"plugins": "plugins", "repeat": 1, "requests": {"clients": "all"},
    "topology": {"generate": null, "width": null, "height": null, "file": "{{map}}.txt", "format": "edge_list"},
    "content": {"origins": "a"}, "sweep": {"size": [5], "map": ["x", "y"], "policy": ["lru", "first", "second"]}})");
  Files files{{"x.txt", "a b\n"},
              {"y.txt", "a b\nb c\n"},
              {"plugins/first.cpp", slot_policy("first", 0)},
              {"plugins/second.cpp", slot_policy("second", 1)}};
  grow(document, files);
  for (const auto& [name, text, reused] :
       {std::tuple<std::string, std::string, int>{"y.txt", "a b\na c\n", 3},
        {"plugins/second.cpp", slot_policy("second", 2), 4}}) {
    files[name] = text;
    const Json summary = grow(document, files);
    EXPECT_EQ(summary["reused_runs"], reused) << name;
    EXPECT_THAT(summary["notices"].dump(), HasSubstr(Path(name).filename().string() + R"(\" has changed)"));
  }
  files["plugins/table.txt"] = "1 2 3\n";
  EXPECT_EQ(grow(document, files)["reused_runs"], 2);
}

TEST_F(GrowingStudy, RunsAgainAProgramWhoseScriptHasChanged) {
  const Json document = line_job(
      2,
      R"({"clock": "real", "apps": [{"use": "exec", "at": 0, "command": ["sh", "-c", "sh <go.sh; true"]}]})");
  const auto reused = [&](const char* script) {
    return litebed({"run", job(document, {{"go.sh", script}}), "-o", "out", "--resume", "--json"});
  };
  const Call first = reused("true");
  if (first.status != 0) GTEST_SKIP() << first.err;
  EXPECT_EQ(reused("true").json()["reused_runs"], 1);
  EXPECT_EQ(reused("true; true").json()["reused_runs"], 0);
}

/// Counts the number in the file that its key "table" names, plus BASE.
constexpr const char* kTableReader = R"(#include <fstream>
  #include <litebed/handler.hpp>
  #ifndef BASE
  #define BASE 0
  #endif
  struct Reader : litebed::Handler {
    explicit Reader(const litebed::Params& params) { std::ifstream(params.job_folder() + "/" + params.require<std::string>("table")) >> number; }
    void on_start(litebed::Router& router) override { router.count("read", BASE + number); }
    litebed::Verdict on_packet(litebed::Packet&, litebed::Router&) override { return litebed::Verdict::pass; }
    int number = 0;
  };
  LITEBED_HANDLER(Reader, "reader"))";

TEST_F(GrowingStudy, NeitherReusesNorPoolsWhatAPluginsDataFlagsOrHeadersChange) {
  const std::string folder = job(
      torus_job(
          R"({"plugins": "plugins", "routers": [{"select": [0], "chain": [{"use": "reader", "table": "n.txt"}]}]})"),
      {{"plugins/a.cpp", kTableReader}, {"n.txt", "1"}});
  const auto resumed = [&](const std::string& flags) {
    return start({"LITEBED_PLUGIN_FLAGS=" + flags, LITEBED_PROGRAM, "run", folder, "-o", "out", "--resume",
                  "--json"})
        .finish()
        .json();
  };
  EXPECT_THAT(resumed("")["notices"].dump(), HasSubstr("does not list it"));
  EXPECT_THAT(litebed({"explain", "out", "--request", "0"}).err, HasSubstr("\"n.txt\" is missing"));
  io::write_file(path(folder) / "n.txt", "2");
  EXPECT_EQ(resumed("")["runs"][0]["counters"]["read"], 2);
  EXPECT_THAT(litebed({"table", "out", "out/set-aside/1"}).err, HasSubstr("kept apart"));
  const std::string flags = "-include " + path("base.hpp").string();
  for (const int base : {10, 20}) {
    io::write_file(path("base.hpp"), fmt::format("#define BASE {}\n", base));
    EXPECT_EQ(resumed(flags)["runs"][0]["counters"]["read"], base + 2);
    EXPECT_EQ(resumed(flags)["reused_runs"], 1);
  }
  EXPECT_THAT(litebed({"table", "out", "out/set-aside/2"}).err, HasSubstr("kept apart"));
}

TEST_F(GrowingStudy, ASavedJobGivesAPluginItsCopyOfAnOutsideFile) {
  io::write_file(path("map.txt"), "7 8\n");
  const std::string folder = job(Json::parse(R"({"clock": "virtual", "duration": "1s", "plugins": "plugins",
    "topology": {"file": "$map", "format": "edge_list"}, "routers": [{"select": [8], "chain": [{"use": "reader", "table": "$map"}]}],
    "sweep": {"map": ["../map.txt"]}})"),
                                 {{"plugins/a.cpp", kTableReader}});
  ask({"run", folder, "-o", "deep/out"});
  EXPECT_EQ(ask({"run", "deep/out/job"})["runs"][0]["counters"]["read"], 7);
}

TEST_F(GrowingStudy, KeepsTheUsersOwnFilesAndTheJobThatItRuns) {
  grow(sized_study());
  io::write_file(path("out/job/notes.txt"), "mine");
  EXPECT_THAT(grow(sized_study())["notices"].dump(), HasSubstr("added to the job's copy"));
  EXPECT_EQ(file("out/set-aside/1/job/notes.txt"), "mine");
  grow(sized_study(R"({"seed": 9})"));
  EXPECT_EQ(ask({"run", "out/set-aside/2/job", "-o", "out", "--resume"})["reused_runs"], 8);
  EXPECT_TRUE(fs::exists(path("out/set-aside/2/job/job.json")));
}

TEST_F(GrowingStudy, RecoversFromDamageAndFromAResumeThatWasCutShort) {
  grow(sized_study());
  fs::create_directories(path("out/set-aside/1/runs"));
  for (const char* moved : {"summary.json", "job", "runs/003"})
    fs::rename(path("out") / moved, path("out/set-aside/1") / moved);
  io::write_file(path("out/runs/005/run.json"), "{");
  const Json summary = grow(sized_study());
  EXPECT_EQ(summary["reused_runs"], 7);
  EXPECT_THAT(summary["notices"].dump(), HasSubstr("005 is not reused: its run.json is damaged"));
}

TEST_F(GrowingStudy, GrowsInShards) {
  ask({"run", job(sized_study()), "-o", "out", "--shard", "1/2"});
  ask({"run", job(sized_study()), "-o", "out", "--shard", "2/2"});
  const std::string larger = job(sized_study(R"({"repeat": 3})"));
  ask({"run", larger, "-o", "out", "--shard", "2/2"});
  EXPECT_FALSE(fs::exists(path("out/summary.json")));
  EXPECT_EQ(ask({"run", larger, "-o", "out", "--shard", "1/2"})["reused_runs"], 8);
  EXPECT_EQ(grow(sized_study(R"({"repeat": 3})"))["reused_runs"], 12);
}

TEST_F(GrowingStudy, GrowsOnACluster) {
  grow(sized_study());
  ask({"deploy", "--local", "2"});
  for (const char* patch :
       {R"({"repeat": 3})", R"({"repeat": {"metric": "hit_ratio", "within": "9%", "most": 9}})"}) {
    const std::string folder = job(sized_study(patch));
    const std::size_t had = Json::parse(file("out/summary.json"))["runs"].size();
    const std::size_t wanted = ask({"run", folder, "-o", "fresh", "--force"})["runs"].size();
    ASSERT_GT(wanted, had);
    const std::string id = ask({"submit", folder, "--resume", "out", "--wait"})["id"];
    EXPECT_EQ(listed(id)["runs"], wanted - had);
    EXPECT_THAT(litebed({"fetch", id, "-o", "out", "--force"}).err, HasSubstr("--resume"));
    EXPECT_THAT(litebed({"fetch", id, "-o", id, "--resume"}).err, HasSubstr("this folder does not"));
    EXPECT_EQ(ask({"fetch", id, "-o", "out", "--resume"})["reused_runs"], had);
    EXPECT_EQ(file("out/points.csv"), file("fresh/points.csv"));
  }
  // What the cluster has computed is reused here too.
  const Json again = ask({"run", "out/job", "-o", "out", "--resume"});
  EXPECT_EQ(again["reused_runs"], again["runs"].size());
  EXPECT_THAT(litebed({"submit", "out/job", "--resume", "nowhere"}).err, HasSubstr("holds no results"));
  const std::string unfetched = ask({"submit", "out/job", "--resume", "out", "--wait"})["id"];
  EXPECT_THAT(litebed({"teardown"}).err, HasSubstr("saved/" + unfetched));
}

}  // namespace
}  // namespace litebed::test
