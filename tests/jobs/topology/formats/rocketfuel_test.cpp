#include "jobs/topology/formats/topology_file.hpp"
#include "jobs/topology/test_maps.hpp"

namespace litebed::test {
namespace {

TEST(Rocketfuel, LatenciesAreMillisecondsAndTheLargestComponentIsUsed) {
  const Json job = Json::parse(
      R"({"clock": "virtual", "topology": {"file": "latencies.intra"}, "apps": [{"use": "ping", "at": "a", "to": "c", "count": 1}]})");
  const Files files{{"latencies.intra", "a b 2\nb a 3\nb c 4\nx y 1\n"}};
  EXPECT_DOUBLE_EQ(run(job, files).app("ping", "rtt_median_ms"), 2 + 4 + 4 + 3);
  LoadedJob loaded(job, files);
  loaded->check();
  EXPECT_THAT(loaded->notices(), testing::Contains(HasSubstr("largest")));
}

TEST(Rocketfuel, MapsLeaveOutOtherNetworksAndACutOffLineIsRefused) {
  const std::string map =
      "1 @A + bb (2) &1 -> <2> <3> {-9} =a r0\n2 @B (1) -> <1> =b r0\n3 @C (1) -> <1> =c r1\n-9 =outside "
      "r1\n";
  EXPECT_EQ(topology_counts(R"({"file": "m"})", {{"m", map}}).links, 2U);
  EXPECT_THAT(thrown_by([&] {
                topology_counts(R"({"file": "m"})", {{"m", map + "4 @D (1) -> <1>"}});
              }),
              HasSubstr("cut short"));
}

TEST(Rocketfuel, TheSprintMapHasItsPublishedSize) {
  const auto file = data_file("rocketfuel/1239.latencies.intra");
  if (!file) GTEST_SKIP() << "$LITEBED_DATA does not have the map";
  const auto counts = jobs::read_topology(*file, "map", {}, [](const std::string& /*notice*/) {})->counts;
  EXPECT_EQ(counts.routers, 315U);
  EXPECT_EQ(counts.links, 972U);
}

}  // namespace
}  // namespace litebed::test
