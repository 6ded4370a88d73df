#include "jobs/topology/test_maps.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

std::string ndnsim_map(const std::string& links) {
  return "router\na\nb NA\nc NA 1 2 0\nlink\n" + links + "\n";
}

TEST(NdnSim, ColumnsCanBeLeftOut) {
  const LoadedMap map = load_map(ndnsim_map("a b 1Mbps 7\nb c"), R"({"links": {"delay": "9ms"}})");
  EXPECT_EQ(std::tuple(map.link("b", "a").weight, map.link("b", "a").delay), std::tuple(7, 9ms));
  EXPECT_FALSE(map.link("b", "c").bandwidth.limited());
}

TEST(NdnSim, ALineForTheReverseDirectionIsSkipped) {
  const LoadedMap map = load_map(ndnsim_map("a b 1Mbps 1 1ms\nb a 5Mbps 1 1ms"));
  EXPECT_EQ(map.link("b", "a").bandwidth.rate, Bitrate{1e6});
  EXPECT_THAT(map.warnings, HasSubstr("in reverse"));
}

TEST(NdnSim, AQueuesClassBecomesItsPolicy) {
  const auto early_drops = [](const std::string& queue) {
    return run(map_job(
                   R"({"clock": "virtual", "duration": "10s", "apps": [{"use": "flow", "at": "a", "to": "b", "rate": "2Mbps"}]})"),
               {{"map", ndnsim_map("a b 1Mbps 1 10ms " + queue)}})
        .drops("queue_policy");
  };
  EXPECT_GT(early_drops("ns3::RedQueue,MeanPktSize=500"), 0);
  EXPECT_GT(early_drops("ns3::CoDelQueue"), 0);
  EXPECT_EQ(early_drops("ns3::RedQueue,MinTh=30,MaxTh=40"), 0);
  EXPECT_EQ(early_drops("ns3::DropTailQueue"), 0);
  EXPECT_EQ(load_map(ndnsim_map("a b 1Mbps 1 1ms ns3::DropTailQueue<Packet>,MaxSize=7p"))
                .link("b", "a")
                .queue.packets,
            7U);
  for (const std::string queue : {"7kB", "ns3::DropTailQueue,MaxSize=7000B",
                                  "ns3::DropTailQueue,Mode=QUEUE_MODE_BYTES,MaxBytes=7000"}) {
    const auto read = load_map(ndnsim_map("a b 1Mbps 1 1ms " + queue)).link("b", "a").queue;
    EXPECT_EQ(read.bytes, Bytes{7000}) << queue;
    EXPECT_EQ(read.packets, srouter::kNoPacketLimit) << queue;
  }
  EXPECT_THAT(map_refusal(ndnsim_map("a b 1Mbps 1 1ms ns3::RedQueue,MaxSize=7000B")),
              HasSubstr("counts bytes"));
  EXPECT_THAT(map_refusal(ndnsim_map("a b 1Mbps 1 1ms ns3::PieQueueDisc")), HasSubstr("PieQueueDisc"));
}

}  // namespace
}  // namespace litebed::test
