#include <map>

#include <gmock/gmock.h>
#include <litebed/breadth_first_search.hpp>

#include "srouter/network/graph.hpp"

namespace litebed::test {
namespace {

using testing::ElementsAre;

/// A square 0-1-3-2, a tail 3-4, and router 5 without links.
srouter::Graph square_with_tail() {
  return {{"0", "1", "2", "3", "4", "5"}, {{0, 1}, {0, 2}, {1, 3}, {2, 3}, {3, 4}}};
}

TEST(BreadthFirstSearch, VisitsEveryLinkOfEveryShortestPathInOrder) {
  const srouter::Graph graph = square_with_tail();
  BreadthFirstSearch search(graph, {0});
  std::vector<std::pair<RouterId, RouterId>> links;
  search.run([&](RouterId from, std::size_t port, RouterId to) {
    EXPECT_EQ(graph.neighbors(from)[port], to);
    links.emplace_back(from, to);
  });
  EXPECT_EQ(links, (decltype(links){{0, 1}, {0, 2}, {1, 3}, {2, 3}, {3, 4}}));
  EXPECT_THAT(search.order(), ElementsAre(0, 1, 2, 3, 4));
  EXPECT_EQ(search.hops(4), 3U);
  EXPECT_EQ(search.hops(5), search.kUnreached);
}

TEST(BreadthFirstSearch, GoesHopByHopFromSeveralSourcesInTheirOrder) {
  const srouter::Graph graph = square_with_tail();
  BreadthFirstSearch<srouter::Graph, std::map<RouterId, std::uint32_t>> search(graph, {4, 0});
  search.expand();
  EXPECT_THAT(std::vector(search.frontier().begin(), search.frontier().end()), ElementsAre(3, 1, 2));
  search.expand();
  EXPECT_TRUE(search.frontier().empty());
}

}  // namespace
}  // namespace litebed::test
