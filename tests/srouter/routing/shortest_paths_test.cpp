#include <fmt/format.h>

#include "srouter/routing/routes.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

/// A torus with few distinct weights, and so many ties.
Json weighted_torus(const char* routing) {
  Json job = line_job(
      1,
      R"({"duration": "1s", "topology": {"generate": "torus", "routers": null, "width": 5, "height": 4}})");
  job["routing"] = {{"use", routing}};
  for (int router = 0; router < 20; ++router) {
    job["links"]["overrides"].push_back({{"a", router}, {"b", (router + 5) % 20}, {"weight", pick(1, 3)}});
  }
  return job;
}

std::vector<srouter::LinkId> path_between(srouter::SharedRoutes& routes, const srouter::Graph& graph,
                                          RouterId from, RouterId to) {
  std::vector<srouter::LinkId> path;
  for (const auto table = routes.table(0, to); from != to; from = graph.to(path.back()))
    path.push_back(table->next(from).front());
  return path;
}

TEST(Routing, PathsAreAsShortAsFloydWarshallsAndSymOnesAreTheSameBack) {
  check_property(30, [] {
    const bool symmetric = pick(0, 1) == 1;
    const auto experiment = LoadedJob(weighted_torus(symmetric ? "sym" : "otf"))->prepare(0);
    const srouter::Scenario& scenario = experiment->scenario;
    const srouter::Graph& graph = *scenario.graph;
    std::vector best(20, std::vector(20, 1e9));
    for (srouter::LinkId link = 0; link < graph.links(); ++link)
      best[graph.from(link)][graph.to(link)] = scenario.links[link].weight;
    for (RouterId via = 0; via < 20; ++via) {
      for (auto& from : best) {
        for (RouterId to = 0; to < 20; ++to) from[to] = std::min(from[to], from[via] + best[via][to]);
      }
    }
    srouter::SharedRoutes routes(scenario);
    for (RouterId from = 0; from < 20; ++from) {
      for (RouterId to = 0; to < from; ++to) {
        double cost = 0;
        std::vector<srouter::LinkId> reversed;
        for (const srouter::LinkId link : path_between(routes, graph, from, to)) {
          cost += scenario.links[link].weight;
          reversed.insert(reversed.begin(), srouter::reverse(link));
        }
        RC_ASSERT(cost == best[from][to]);
        RC_ASSERT(!symmetric || reversed == path_between(routes, graph, to, from));
      }
    }
  });
}

TEST(Routing, NearRoutesAreThoseOfTheWholeTable) {
  check_property(60, [] {
    Json job = pick(0, 1) == 1 ? random_job() : weighted_torus(pick(0, 1) == 1 ? "sym" : "otf");
    if (job["routing"].value("use", "") == "otf") job["routing"]["multipath"] = pick(0, 1) == 1;
    if (pick(0, 2) == 0) job["routing"]["metric"] = "hops";
    const auto experiment = LoadedJob(job)->prepare(0);
    const srouter::Scenario& scenario = experiment->scenario;
    const srouter::ShortestPaths paths(
        scenario, static_cast<std::size_t>(pick(0, static_cast<int>(scenario.link_changes.size()))));
    const auto most = static_cast<std::size_t>(pick(4, 25));
    for (RouterId to = 0; to < scenario.graph->routers(); ++to) {
      const srouter::RouteTable table = paths.to(to);
      const srouter::NearRoutes near = paths.near(to, most);
      std::size_t reachable = 0;
      for (RouterId from = 0; from < scenario.graph->routers(); ++from) {
        reachable += table.hops(from) >= 0 ? 1U : 0U;
        if (const auto route = near.find(from)) {
          RC_ASSERT(route->hops == table.hops(from));
          RC_ASSERT(std::ranges::equal(route->next, table.next(from)));
        }
      }
      RC_ASSERT(near.size() == std::min(most, reachable));
    }
  });
}

TEST(Routing, MultipathSplitsEvenly) {
  const Result result = run(line_job(4, R"({"topology": {"generate": "ring"}, "routing": {"multipath": true},
    "apps": [{"use": "flow", "at": 0, "to": 2, "rate": "1Mbps", "count": 4000}]})"));
  EXPECT_NEAR(std::stod(result.table("links.csv")[0].at("sent")), 2000, 4 * std::sqrt(1000));
}

}  // namespace
}  // namespace litebed::test
