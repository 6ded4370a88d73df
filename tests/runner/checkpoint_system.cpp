#include <csignal>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using Checkpoints = Sandbox;

TEST_F(Checkpoints, AKilledRunGoesOnWithResumeThoughTheStudyHasGrown) {
  const std::string folder = job(torus_job(R"({"checkpoint": "50ms", "requests": {"count": 400000}})"));
  Running killed = start_litebed({"run", folder, "-o", "out", "--threads", "2"});
  ASSERT_TRUE(eventually([&] { return std::filesystem::exists(path("out/runs/001/checkpoint")); }));
  killed.send(SIGKILL);
  killed.finish();
  ASSERT_TRUE(eventually([&] { return processes().empty(); }));
  const std::string grown =
      job(torus_job(R"({"checkpoint": "1h", "requests": {"count": "$n"}, "sweep": {"n": [10, 400000]}})"));
  const Json resumed = ask({"run", grown, "-o", "out", "--resume", "--threads", "1"})["runs"][1];
  EXPECT_GT(resumed["timing"]["resumed_at_seconds"], 0);
  EXPECT_THAT(resumed["notices"].dump(), HasSubstr("as many threads as it began on"));
  EXPECT_EQ(resumed["metrics"], ask({"run", folder, "-o", "whole"})["runs"][0]["metrics"]);
}

TEST_F(Checkpoints, OutliveAnInterruptedTryWithAgents) {
  const std::string folder = job(torus_job(R"({"checkpoint": "50ms", "requests": {"count": 400000000}})"));
  const Path checkpoint = path("out/runs/001/checkpoint");
  Running local = start_litebed({"run", folder, "-o", "out", "--threads", "1"});
  ASSERT_TRUE(eventually([&] { return std::filesystem::exists(checkpoint); }));
  local.send(SIGINT);
  local.finish();
  const std::string saved = io::read_file(checkpoint);

  Running spread = start_litebed({"run", folder, "-o", "out", "--resume", "--agents", "2"});
  // Two workers and a fork of each show that the run has begun.
  ASSERT_TRUE(eventually([&] { return processes(" worker ").size() >= 4; }));
  spread.send(SIGINT);
  EXPECT_THAT(spread.finish().err, HasSubstr("interrupted"));
  EXPECT_TRUE(io::read_file(checkpoint) == saved);
}

TEST_F(Checkpoints, APartThatCannotBeSavedIsNamed) {
  const Json run = ask(
      {"run", job(plugin_job(R"({"checkpoint": "1us"})"), {{"plugins/a.cpp", plugin_with("")}})})["runs"][0];
  EXPECT_THAT(run["warnings"].dump(),
              testing::ContainsRegex("checkpoint could not be written.*plugin.* at router 1"));
  EXPECT_EQ(run["apps"]["flow"]["received"], 1000);
}

}  // namespace
}  // namespace litebed::test
