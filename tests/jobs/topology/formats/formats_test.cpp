#include "jobs/topology/formats/topology_file.hpp"
#include "jobs/topology/test_maps.hpp"
#include "support/saved_forms.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

TEST(TopologyFiles, EveryFormatGivesTheSameLinksHoweverItWasSaved) {
  for (const std::string& format : jobs::topology_formats()) {
    for (const auto& [form, text] : saved_forms(fixture("topologies/" + format))) {
      SCOPED_TRACE(testing::Message() << format << ", " << form);
      const LoadedMap map = load_map(text);
      ASSERT_EQ(map.experiment->scenario.graph->routers(), 3U);
      ASSERT_EQ(map.experiment->scenario.graph->links(), 4U);
      if (format == "caida" || format == "rocketfuel") continue;
      EXPECT_EQ(map.link("2", "1").delay, 2ms);
      EXPECT_EQ(map.link("1", "2").bandwidth.rate, Bitrate{1e7});
      EXPECT_EQ(map.link("2", "3").delay, 4ms);
      EXPECT_EQ(map.link("3", "2").bandwidth.rate, Bitrate{8e6});
    }
  }
}

TEST(TopologyFiles, KeepLossQueuesAndWeights) {
  for (const std::string format : {"ndnsim", "minindn", "csv", "edge_list", "litelab"}) {
    const LoadedMap map = load_map(fixture("topologies/" + format));
    EXPECT_DOUBLE_EQ(map.link("2", "1").loss.in_good, 0.01) << format;
    EXPECT_EQ(map.link("2", "1").queue.packets, format == "litelab" ? 1000U : 20U) << format;
    EXPECT_EQ(map.link("3", "2").weight, format == "minindn" || format == "csv" ? 1 : 5) << format;
  }
}

TEST(TopologyFiles, WhatIsAmbiguousOrCutShortIsRefused) {
  const std::string brite = fixture("topologies/brite");
  for (const auto& [text, words] : std::vector<std::pair<std::string, const char*>>{
           {"from,to,delay\na,b,5\n", "delay_unit"},
           {"from,to,loss\na,b,5\n", "line 2"},
           {"a b 1 2\n", "header"},
           {"from\tto\tweight\na\tb\t1,000\n", "thousands"},
           {"from;to;weight\na;b;2.500\n", "thousands"},
           {"a\tb\t1,200\n", "thousands"},
           {"graph {\n a -- b [weight=1]\n b -- c [weight=1]\n c -- d [weight=1]\n}\n", "DOT"},
           {"a b\nc\n1 2\n", "line 2"},
           {brite.substr(0, brite.rfind("1\t2\t3")), "cut short"},
           {fixture("topologies/gml").substr(0, 180), "cut short"},
           {fixture("topologies/graphml").substr(0, 420), "cut short"},
           {"graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "none of the routers"},
           {"graph [ node [ id 1 ] node [ id 1 ] ]", "two routers"},
           {"router\na\nb\nlink\na b 1Mbps 1 1ms 5 ns3::RateErrorModel,ErrorRate=0.1\n", "ERROR_UNIT_PACKET"},
           {"{}", "node-link"},
           {"word\n", "none of the topology formats"},
           {"\n", "empty"}}) {
    EXPECT_THAT(refusal(map_job(), {{"map", text}}), HasSubstr(words)) << text;
  }
  EXPECT_EQ(load_map("from,to,delay\na,b,5\n", R"({"topology": {"delay_unit": "us"}})").link("a", "b").delay,
            5us);
  EXPECT_THAT(refusal(map_job(R"({"topology": {"delay_unit": "us"}})"), {{"map", "a b\n"}}),
              HasSubstr("no bare numbers"));
}

}  // namespace
}  // namespace litebed::test
