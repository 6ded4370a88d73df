#include "jobs/topology/test_maps.hpp"

namespace litebed::test {
namespace {

TEST(Generators, HaveTheirSizes) {
  const std::vector<std::tuple<const char*, std::size_t, std::size_t>> cases{
      {R"({"generate": "line", "routers": 5})", 5, 4},
      {R"({"generate": "ring", "routers": 5})", 5, 5},
      {R"({"generate": "star", "routers": 5})", 5, 4},
      {R"({"generate": "clique", "routers": 5})", 5, 10},
      {R"({"generate": "tree", "branching": 3, "levels": 3})", 13, 12},
      {R"({"generate": "grid", "width": 4, "height": 3})", 12, 17},
      {R"({"generate": "torus", "width": 4, "height": 3})", 12, 24},
      {R"({"generate": "barabasi_albert", "routers": 100, "attach": 3})", 100, 291}};
  for (const auto& [topology, routers, links] : cases) {
    EXPECT_EQ(topology_counts(topology).routers, routers) << topology;
    EXPECT_EQ(topology_counts(topology).links, links) << topology;
  }
}

TEST(Generators, RandomOnesHaveTheExpectedNumberOfLinks) {
  const auto links = [](const char* topology) {
    return static_cast<double>(topology_of(topology)->counts.links);
  };
  EXPECT_NEAR(links(R"({"generate": "erdos_renyi", "routers": 400, "probability": 0.1})"), 7980,
              4 * std::sqrt(7980));
  EXPECT_EQ(links(R"({"generate": "erdos_renyi", "routers": 30, "probability": 1})"), 435);
  // For two random points of a unit square, exp(-d / 0.2828) has a mean of 0.2257.
  EXPECT_NEAR(links(R"({"generate": "waxman", "routers": 400, "alpha": 0.2, "beta": 0.5})") / 39'900, 0.2257,
              0.02);
}

TEST(Generators, TiersAreCliquesInATreeBelowAPublisher) {
  const auto topology = topology_of(R"({"generate": "tiers", "tiers": 2, "routers": 3, "branching": 2})");
  EXPECT_THAT(topology->tiers,
              ElementsAre(ElementsAre(0), ElementsAre(1, 2, 3), ElementsAre(4, 5, 6, 7, 8, 9)));
  const auto neighbors = topology->graph->neighbors(2);
  EXPECT_THAT(std::vector(neighbors.begin(), neighbors.end()), ElementsAre(0, 1, 3, 5, 8));
}

}  // namespace
}  // namespace litebed::test
