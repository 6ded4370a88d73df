#include "jobs/inspection/topology_export.hpp"
#include "jobs/topology/formats/topology_file.hpp"
#include "jobs/topology/shape.hpp"
#include "support/saved_forms.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

struct LoadedMap {
  std::shared_ptr<const jobs::Experiment> experiment;
  std::string notices;

  [[nodiscard]] const srouter::LinkSettings& link(const char* from, const char* to) const {
    const srouter::Graph& graph = *experiment->scenario.graph;
    return experiment->scenario.links.kinds.at(
        experiment->scenario.links.kind_of.at(graph.link(graph.find(from), graph.find(to))));
  }
};

Json map_job(std::string_view patch = "{}") {
  return patched({{"topology", {{"file", "map"}}}, {"duration", "1s"}}, patch);
}

LoadedMap load_map(const std::string& text, std::string_view patch = "{}", Files files = {}) {
  files["map"] = text;
  LoadedJob job(map_job(patch), files);
  LoadedMap map{job->prepare(0), ""};
  for (const std::string& notice : job->notices()) map.notices += notice + "\n";
  return map;
}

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

TEST(TopologyFiles, TablesAreReadAsSpreadsheetsSaveThem) {
  for (const char* text :
       {"Links from my lab to yours\n\nSOURCE ; Target ; delay_MS\nx;y;2,5\n;;\n",
        "from to delay\nx y 2.5ms\n", "a\tb\tdelay [ms]\nx\ty\t2,5\n", "x, y, 2.5ms\n", "x,y,2.5 ms\n",
        "x y 2.5 ms # core\n", "x|y|2.5ms\n", "from,to,delay_ms\nx,y,2.5\n#x,z,1\n",
        "from\tto\tdelay_ms\tweight\nx\ty\t2,500\t0,5\n", "x;y;2,5MS\n", "# from to delay_ms\nx y 2.5ms\n"}) {
    const LoadedMap map = load_map(text);
    EXPECT_EQ(map.experiment->topology->counts.routers, 2U) << text;
    EXPECT_EQ(map.link("y", "x").delay, 2500us) << text;
  }
  for (const char* text : {"a b\nb c\n", "a b 5 ms\nb c 6 ms\n", "New York,Boston\nNew York,Chicago\n",
                           "a,x b 2\nb c,y 3\n", "1|2|1\n2|3|5\n"}) {
    EXPECT_EQ(load_map(text).experiment->topology->counts.largest_component, 3U) << text;
  }
  for (const char* text : {"4 3\n0 1\n1 2\n2 3\n", "Router A,Router B\n1,2\n2,3\n"})
    EXPECT_THAT(load_map(text).notices, HasSubstr("heading or a count"));
}

TEST(TopologyFiles, EitherNameOfTheQueueMarksAHeader) {
  for (const std::string name : {"queue", "max_queue_size"})
    EXPECT_EQ(load_map("a,b," + name + "\nx,y,7\n").link("x", "y").queue.packets, 7U) << name;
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

constexpr const char* kUntidyMap = R"(graph [
  edge [ source 0 target 1 LinkSpeedRaw 1e9 ] edge [ source 1 target 0 LinkSpeedRaw 2e9 ] edge [ source 1 target 1 ]
  node [ id 0 label "Equator" Latitude 0 Longitude 0 ] node [ id 1 label "Pole" Latitude 90 Longitude 0 ]
  node [ id 2 label "None" ] node [ id 3 label "None" ] node [ id 4 label "Island" ]
  edge [ source 1 target 2 ] edge [ source 2 target 3 delay_ms 7 ] edge [ source 2 target 3 delay_ms 3 ] ])";

TEST(TopologyFiles, AnUntidyMapIsMendedByRulesThatOneNoticeCounts) {
  const LoadedMap map = load_map(kUntidyMap);
  EXPECT_EQ(map.link("0", "1").bandwidth.rate, Bitrate{3e9});
  EXPECT_NEAR(to_milliseconds(map.link("0", "1").delay), 10'007.5 / 200, 0.001);
  EXPECT_EQ(map.link("1", "2").delay, map.link("0", "1").delay);
  EXPECT_EQ(map.link("3", "2").delay, 3ms);
  EXPECT_EQ(std::count(map.notices.begin(), map.notices.end(), '\n'), 1);
  for (const char* words : {"2 components", "2 parallel links", "1 self-loops", "1 labels are repeated",
                            "1 links have an end without", "5 routers are declared after"}) {
    EXPECT_THAT(map.notices, HasSubstr(words));
  }
  EXPECT_EQ(load_map(kUntidyMap, R"({"links": {"delay": "9ms"}})").link("1", "2").delay, 9ms);
  EXPECT_EQ(load_map(kUntidyMap, R"({"links": {"delay": "9ms"}, "topology": {"coordinates": false}})")
                .link("0", "1")
                .delay,
            9ms);
}

TEST(TopologyFiles, ALabelNamesItsRouterIfItIsUnique) {
  const auto select = [](const char* label, const std::string& map) {
    Json job = map_job();
    job["routers"] = {{{"select", label}}};
    return refusal(job, {{"map", map}});
  };
  EXPECT_THAT(select("Pole", kUntidyMap), HasSubstr("accepted"));
  EXPECT_THAT(select("K\xc3\xb6ln & Bonn", fixture("topologies/gml")), HasSubstr("accepted"));
  EXPECT_THAT(select("None", kUntidyMap), HasSubstr("2 routers have the label"));
  EXPECT_THAT(select("Island", kUntidyMap), HasSubstr("cannot reach"));
}

TEST(TopologyFiles, LatenciesAndWeightsComeFromTwoFiles) {
  const char* both = R"({"topology": {"values": "latencies", "weights": "w"}})";
  const LoadedMap map = load_map("a,x b 2\nb a,x 3\n", both, {{"w", "b a,x 7\na,x b 5\n"}});
  EXPECT_EQ(std::pair(map.link("b", "a,x").delay, map.link("b", "a,x").weight), std::pair(Time(3ms), 7.0));
  EXPECT_THAT(refusal(map_job(both), {{"map", "a b 2\nb c 3\n"}, {"w", "a b 1\n"}}),
              HasSubstr("no weight for the link between \"b\" and \"c\""));
}

TEST(TopologyFiles, WhatIsExportedReadsBackTheSame) {
  const LoadedMap original = load_map("=x y 2.5ms 1Mbps 1% 3\ny =x 7ms\ny \"<z> &\" queue=4\n");
  const io::TemporaryFolder folder;
  for (const char* name : {"map.csv", "map.graphml", "map.dot"})
    jobs::export_topology(*original.experiment, folder.path() / name, {});
  for (const char* name : {"map.csv", "map.graphml"}) {
    jobs::export_topology(*load_map(io::read_file(folder.path() / name)).experiment,
                          folder.path() / "again.dot", {});
    EXPECT_EQ(io::read_file(folder.path() / "again.dot"), io::read_file(folder.path() / "map.dot")) << name;
  }
  EXPECT_THAT(io::read_file(folder.path() / "map.dot"), HasSubstr(R"("y" -> "=x" [delay_ms="7"])"));
}

TEST(TopologyFiles, PublicMapsHaveTheirCounts) {
  const auto list = data_file("topologies.csv");
  if (!list) GTEST_SKIP() << "$LITEBED_DATA does not have topologies.csv";
  std::string table = io::read_file(*list);
  std::erase(table, '\r');
  for (auto& row : parse_csv(table)) {
    const auto counts = jobs::read_topology(list->parent_path() / row["file"], row["file"], {},
                                            [](const std::string& /*notice*/) {})
                            ->counts;
    EXPECT_EQ(std::tuple(counts.routers, counts.links, counts.components, counts.largest_component),
              std::tuple(std::stoul(row["routers"]), std::stoul(row["links"]), std::stoul(row["components"]),
                         std::stoul(row["largest_component"])))
        << row["file"];
  }
}

std::shared_ptr<const jobs::Topology> generated(std::string_view topology) {
  return LoadedJob(Json{{"topology", Json::parse(topology)}, {"duration", "1s"}})->prepare(0)->topology;
}

TEST(Generators, RandomOnesHaveTheExpectedNumberOfLinks) {
  const auto links = [](const char* topology) {
    return static_cast<double>(generated(topology)->counts.links);
  };
  EXPECT_NEAR(links(R"({"generate": "erdos_renyi", "routers": 400, "probability": 0.1})"), 7980,
              4 * std::sqrt(7980));
  EXPECT_EQ(links(R"({"generate": "erdos_renyi", "routers": 30, "probability": 1})"), 435);
  // For two random points of a unit square, exp(-d / 0.2828) has a mean of 0.2257.
  EXPECT_NEAR(links(R"({"generate": "waxman", "routers": 400, "alpha": 0.2, "beta": 0.5})") / 39'900, 0.2257,
              0.02);
}

TEST(Generators, TiersAreCliquesInATreeBelowAPublisher) {
  const auto topology = generated(R"({"generate": "tiers", "tiers": 2, "routers": 3, "branching": 2})");
  EXPECT_THAT(topology->tiers,
              ElementsAre(ElementsAre(0), ElementsAre(1, 2, 3), ElementsAre(4, 5, 6, 7, 8, 9)));
  const auto neighbors = topology->graph->neighbors(2);
  EXPECT_THAT(std::vector(neighbors.begin(), neighbors.end()), ElementsAre(0, 1, 3, 5, 8));
}

TEST(Shape, OfAStar) {
  const jobs::Shape shape = jobs::measure_shape(*generated(R"({"generate": "star", "routers": 5})")->graph);
  EXPECT_EQ(std::tuple(shape.least_degree, shape.most_degree, shape.diameter), std::tuple(1U, 4U, 2U));
  EXPECT_DOUBLE_EQ(shape.mean_distance.value(), (4 * 1 + 6 * 2) / 10.0);
}

}  // namespace
}  // namespace litebed::test
