#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class Shards : public Sandbox {
 protected:
  Call shard(const std::string& folder, const std::string& which) {
    return litebed({"run", folder, "-o", "out", "--shard", which, "--json"});
  }
  std::string file(const std::string& name) { return io::read_file(path(name)); }
};

TEST_F(Shards, ThatStartTogetherGiveTheTablesOfOneRun) {
  for (const char* repeat : {"3", R"({"metric": "hit_ratio", "within": "2%", "most": 8})"}) {
    Json document = torus_job(R"({"sweep": {"size": [3, 6]}})");
    document["routers"][0]["chain"][0]["capacity"] = "$size";
    document["repeat"] = Json::parse(repeat);
    const std::string folder = job(document);
    std::filesystem::remove_all(path("out"));
    std::vector<Running> shards;
    for (const char* which : {"1/4", "2/4", "3/4", "4/4"})
      shards.push_back(start_litebed({"run", folder, "-o", "out", "--shard", which}));
    for (Running& running : shards) EXPECT_EQ(running.finish().status, 0);
    ask({"run", folder, "-o", "lone", "--force"});
    EXPECT_EQ(file("out/points.csv"), file("lone/points.csv"));
  }
}

TEST_F(Shards, TheLastToFinishWritesTheSummaryWithTheOthersErrors) {
  Json document = plugin_job(R"({"sweep": {"size": ["999B", "100B", "101B"]}})");
  document["apps"][0]["size"] = "$size";
  const std::string folder =
      job(document, {{"plugins/a.cpp", plugin_with("if (packet.size.count == 999) std::abort();")}});
  const Call first = shard(folder, "1/2");
  EXPECT_EQ(first.status, 1);
  ASSERT_EQ(first.json()["runs"].size(), 2U);
  EXPECT_EQ(first.json()["runs"][1]["id"], "003");
  EXPECT_FALSE(std::filesystem::exists(path("out/summary.json")));
  EXPECT_THAT(litebed({"report", "out"}).err, HasSubstr("the last shard has finished"));
  EXPECT_THAT(first.json()["notices"].dump(), HasSubstr("not finished yet: 2"));
  EXPECT_THAT(shard(folder, "2/2").err, HasSubstr("SIGABRT"));
  const Json runs = Json::parse(file("out/summary.json"))["runs"];
  ASSERT_EQ(runs.size(), 3U);
  EXPECT_THAT(runs[0]["error"].get<std::string>(), HasSubstr("SIGABRT"));
  EXPECT_EQ(runs[1]["state"], "done");
}

TEST_F(Shards, NameARunThatHasGoneMissingAndWhatThatLeavesOut) {
  Json document = torus_job(R"({"sweep": {"size": [3, 6]},
                                "repeat": {"metric": "hit_ratio", "within": "0.01%", "most": 6}})");
  document["routers"][0]["chain"][0]["capacity"] = "$size";
  const std::string folder = job(document);
  shard(folder, "1/2");
  std::filesystem::remove_all(path("out/runs/002"));
  const Call last = shard(folder, "2/2");
  EXPECT_EQ(last.status, 1);
  EXPECT_THAT(last.json()["runs"][1]["error"].get<std::string>(), HasSubstr("start shard 1/2 again"));
  EXPECT_THAT(last.json()["warnings"].dump(), HasSubstr("run 002 is not done, and no run after 003 counts"));
  EXPECT_EQ(shard(folder, "1/2").json()["runs"].size(), 12U);
}

TEST_F(Shards, RefuseWhatWouldMixOrLoseResults) {
  const std::string folder = job(steady_flow(60, 1));
  for (const char* which : {"0/3", "4/3", "1", "1/", "/3", "1/3x", "-1/3", ""})
    EXPECT_THAT(shard(folder, which).err, HasSubstr("--shard expects I/N")) << which;
  EXPECT_THAT(litebed({"run", folder, "--shard", "1/2"}).err, HasSubstr("needs -o"));
  EXPECT_THAT(litebed({"run", folder, "-o", "out", "--shard", "1/2", "--force"}).err,
              HasSubstr("--force cannot"));

  const Running first = start_litebed({"run", folder, "-o", "out", "--shard", "1/2"});
  ASSERT_TRUE(eventually([&] { return std::filesystem::exists(path("out/runs/001")); }));
  EXPECT_THAT(shard(folder, "1/2").err, HasSubstr("already writing"));
  EXPECT_THAT(shard(folder, "1/3").err, HasSubstr("the same N"));
  EXPECT_THAT(shard(job(torus_job()), "2/2").err, HasSubstr("another job"));
  EXPECT_THAT(litebed({"run", folder, "-o", "out", "--force"}).err, HasSubstr("another litebed is writing"));
}

}  // namespace
}  // namespace litebed::test
