#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using LiveMigration = Sandbox;

TEST_F(LiveMigration, MovesEveryPartitionWithoutLosingOrDoublingAPacket) {
  ask({"deploy", "--local", "4"});
  const std::string id = submit(patched(steady_flow(8, 2), R"({"capture": [{"a": 0, "b": 1}]})"));
  const Words first = hosts_of(id);
  for (const std::string& host : first) ask({"drain", host});
  const Json run = finish(id);
  EXPECT_GE(run["migrations"], 2);
  for (const std::string& host : first) EXPECT_FALSE(run["placement"].contains(host));
  EXPECT_EQ(run["apps"]["flow"]["received"], 1600);
  EXPECT_GT(run["moves"][0]["pause_ms"], 0);
  NEEDS_PROGRAM("tshark");
  const std::string frames = shell({"tshark", "-r", id + "/runs/001/captures/1_0_1.pcap"});
  EXPECT_EQ(std::count(frames.begin(), frames.end(), '\n'), 1600);
}

TEST_F(LiveMigration, ChangesNoMetricUnderTheVirtualClock) {
  ask({"deploy", "--local", "3"});
  const Json document = torus_job(R"({"placement": {"hosts": 2}, "requests": {"count": 60000}})");
  const std::string id = submit(document);
  ask({"drain", hosts_of(id)[0]});
  const Json run = finish(id);
  EXPECT_GE(run["migrations"], 1);
  EXPECT_EQ(run["metrics"], ask({"run", job(document)})["runs"][0]["metrics"]);
}

TEST_F(LiveMigration, LeavesOnlyTheRouterThatCannotBeSavedWhereItIsAndSaysSo) {
  ask({"deploy", "--local", "3"});
  Json document = plugin_job(R"({"clock": "real", "capture": [{"a": 0, "b": 1}]})");
  document["apps"][0]["rate"] = "80kbps";
  const std::string id = submit(document, {{"plugins/a.cpp", plugin_with("")}});
  const std::string first = hosts_of(id)[0];
  ask({"drain", first});
  ASSERT_TRUE(eventually([&] { return listed(id)["hosts"].size() == 2; }));
  const Json both = listed(id)["hosts"];
  ask({"drain", both[both[0] == first ? 1 : 0]});
  const Json run = finish(id);
  EXPECT_EQ(run["migrations"], 2);
  EXPECT_EQ(run["moves"][1]["routers"], 2);
  EXPECT_EQ(run["placement"][first], 1);
  EXPECT_EQ(run["apps"]["flow"]["received"], 1000);
  EXPECT_THAT(run["warnings"].dump(), testing::ContainsRegex("pinned.*plugin.* at router 1"));
  NEEDS_PROGRAM("tshark");
  const std::string frames = shell({"tshark", "-r", id + "/runs/001/captures/1_0_1.pcap"});
  EXPECT_EQ(std::count(frames.begin(), frames.end(), '\n'), 1000);
}

TEST_F(LiveMigration, LeavesAPartitionWhoseRoutersAreAllPinned) {
  ask({"deploy", "--local", "2"});
  Json document =
      plugin_job(R"({"clock": "real", "routers": [{"select": "all", "chain": [{"use": "plugin"}]}]})");
  document["apps"][0]["rate"] = "200kbps";
  const std::string id = submit(document, {{"plugins/a.cpp", plugin_with("")}});
  ask({"drain", hosts_of(id)[0]});
  const Json run = finish(id);
  EXPECT_EQ(run["migrations"], 0);
  EXPECT_THAT(run["warnings"].dump(), HasSubstr("but are pinned"));
}

}  // namespace
}  // namespace litebed::test
