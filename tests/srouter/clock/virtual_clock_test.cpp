#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(VirtualClock, PlacementChangesNothing) {
  check_property(150, [] {
    const Json job = random_job();
    RC_ASSERT(findings(run(job, {}, random_placement(job, pick(2, 4)))).dump() == findings(run(job)).dump());
  });
}

/// A torus of 16 x 16 routers in square partitions of `side` x `side`.
Json timing_of_tiled_torus(int side, std::string_view requests) {
  Json job = line_job(
      2,
      R"({"links": {"delay": "5ms"}, "content": {"objects": 100, "popularity": "uniform", "origins": [0, 136]}})");
  job["topology"] = {{"generate", "torus"}, {"width", 16}, {"height", 16}};
  job["requests"] = Json::parse(requests);
  srouter::Placement placement;
  for (int router = 0; router < 256; ++router)
    placement.push_back(
        static_cast<srouter::PartitionId>(router / 16 / side * (16 / side) + router % 16 / side));
  const Result tiled = run(job, {}, placement);
  EXPECT_EQ(tiled.run["metrics"], run(job).run["metrics"]);
  return tiled.run["timing"];
}

TEST(VirtualClock, APartitionExchangesOnlyWithItsNeighbors) {
  for (const auto& [side, partitions, neighbors] : {std::tuple{8, 4, 2}, {4, 16, 4}, {2, 64, 4}}) {
    const Json timing = timing_of_tiled_torus(side, R"({"rate": 10, "count": 500})");
    EXPECT_EQ(timing["window_messages"], timing["windows"].get<int>() * partitions * neighbors);
  }
}

TEST(VirtualClock, PartitionsInARingSkipIdleTimeToo) {
  const Json timing = timing_of_tiled_torus(8, R"({"rate": 0.00001, "count": 10})");
  EXPECT_GT(timing["emulated_seconds"], 1000);
  EXPECT_LT(timing["windows"], 1000);
}

TEST(VirtualClock, AShortLinkWithoutTrafficDoesNotShortenTheOthersWindows) {
  const Json job = Json::parse(R"({"clock": "virtual", "topology": {"links": [
      {"a": "a", "b": "b", "delay": "100ms"}, {"a": "b", "b": "c", "delay": "10us"}]},
      "apps": [{"use": "flow", "at": "a", "to": "b", "rate": "8Mbps", "size": "1000B", "count": 100000}]})");
  const Result result = run(job, {}, {0, 1, 2});
  EXPECT_EQ(result.app("flow", "received"), 100'000);
  EXPECT_LT(result.run["timing"]["windows"], 10'000);
}

TEST(VirtualClock, SkipsIdleTime) {
  const Json job = line_job(
      2,
      R"({"links": {"delay": "1ns"}, "apps": [{"use": "ping", "at": 0, "to": 1, "count": 3, "interval": "100h"}]})");
  EXPECT_EQ(run(job, {}, {0, 1}).app("ping", "received"), 3);
}

}  // namespace
}  // namespace litebed::test
