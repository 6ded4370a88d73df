#include <litebed/random.hpp>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using JobControl = Sandbox;

TEST_F(JobControl, AJobIsSubmittedFollowedFetchedAndRemoved) {
  ask({"deploy", "--local", "3"});
  const Json document = torus_job(R"({"repeat": 4})");
  const Call submitted = litebed({"submit", job(document), "--wait"});
  ASSERT_EQ(submitted.status, 0) << submitted.err;
  const std::string id = submitted.out.substr(0, submitted.out.size() - 1);
  EXPECT_EQ(listed(id)["state"], "done");
  EXPECT_THAT(litebed({"logs", id, "-f"}).out, HasSubstr("with seed 4"));
  const Json fetched = ask({"fetch", id, "-o", "out"})["runs"];
  const Json here = ask({"run", "out/job"})["runs"];
  for (std::size_t run = 0; run < 4; ++run) EXPECT_EQ(fetched[run]["metrics"], here[run]["metrics"]);
  EXPECT_EQ(litebed({"fetch", id, "-o", "out"}).status, 2);

  ask({"remove", id});
  EXPECT_EQ(litebed({"wait", id}).status, 2);
  EXPECT_TRUE(eventually([&] { return shell({"find", "home/agents", "-path", "*/jobs/" + id}).empty(); }));
  ask({"teardown"});
  EXPECT_TRUE(eventually([&] { return processes().empty(); }));
  EXPECT_TRUE(std::filesystem::is_empty(path("home")));
}

TEST_F(JobControl, JobsRunTogetherQueueWhenThereIsNoRoomAndAreRefusedIfThereNeverIs) {
  ask({"deploy", "--local", "1"});
  Json large = steady_flow(600, 1);
  large["resources"] = {
      {"memory", static_cast<std::uint64_t>(node("local-1")["memory_bytes"].get<double>() * 0.4 / 6)}};
  const Words ids{submit(large), submit(large), submit(large)};
  hosts_of(ids[0]);
  hosts_of(ids[1]);
  EXPECT_TRUE(
      eventually([&] { return listed(ids[2])["note"] == "waits for other runs to free their hosts"; }));
  EXPECT_EQ(listed(ids[2])["state"], "queued");
  EXPECT_EQ(litebed({"fetch", ids[0]}).status, 2);
  EXPECT_EQ(litebed({"remove", ids[0]}).status, 2);

  EXPECT_EQ(ask({"cancel", ids[0]})["state"], "cancelled");
  EXPECT_EQ(litebed({"wait", ids[0]}).status, 1);
  hosts_of(ids[2]);

  large["resources"] = {{"memory", "100TB"}};
  const Call refused = litebed({"submit", job(large)});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("too little memory"));
}

TEST_F(JobControl, LogsAreFollowedWhileTheJobRuns) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(steady_flow(600, 2));
  Running following = start_litebed({"logs", id, "-f"});
  EXPECT_TRUE(eventually([&] { return following.out().find("partition 2 of 2") != std::string::npos; }));
  ask({"cancel", id});
  EXPECT_EQ(following.finish().status, 0);
  EXPECT_EQ(listed(id)["runs_cancelled"], 1);
  EXPECT_THAT(litebed({"jobs"}).out, testing::ContainsRegex("cancelled +0/1"));
}

TEST_F(JobControl, LargeFilesTravelWholeBothWays) {
  ask({"deploy", "--local", "2"});
  Random random(1, 0, "test");
  std::string noise(5'500'000, 0);
  for (char& byte : noise) byte = static_cast<char>(random());
  const std::string id =
      submit(torus_job(R"({"files": ["noise"], "placement": {"hosts": 2}})"), {{"noise", noise}});
  finish(id);
  EXPECT_TRUE(io::read_file(path(id) / "job/noise") == noise);
}

TEST_F(JobControl, ADrainedHostTakesNoWorkUntilItIsUndrained) {
  ask({"deploy", "--local", "1"});
  ask({"drain", "local-1"});
  const std::string id = submit(torus_job());
  EXPECT_TRUE(eventually([&] { return listed(id).value("note", "").starts_with("waits for a host"); }));
  EXPECT_EQ(litebed({"drain", "local-9"}).status, 2);
  ask({"undrain", "local-1"});
  EXPECT_EQ(finish(id)["state"], "done");
}

}  // namespace
}  // namespace litebed::test
