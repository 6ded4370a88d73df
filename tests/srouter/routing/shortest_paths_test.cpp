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
  for (const auto table = routes.table(to); from != to; from = graph.to(path.back()))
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

/// A job with any routing, many ties, and links that fail, come back and change their weight.
Json job_with_changing_routes() {
  Json job = weighted_torus(pick(0, 1) == 1 ? "sym" : "otf");
  if (job["routing"]["use"] == "otf") job["routing"]["multipath"] = pick(0, 1) == 1;
  if (pick(0, 2) == 0) job["routing"]["metric"] = "hops";
  job["content"] = {{"objects", 2}, {"popularity", "uniform"}, {"origins", {0, 7}}, {"replicas", pick(1, 2)}};
  for (int event = 1; event <= 12; ++event) {
    const int router = pick(0, 4);
    Json change{{"at", fmt::format("{}ms", event)}, {"from", router}, {"to", router + 5}};
    if (pick(0, 3) == 0) change = {{"at", change["at"]}, {"router", router}};
    change.contains("router") || pick(0, 1) == 0 ? change["state"] = pick(0, 1) == 0 ? "down" : "up"
                                                 : change["weight"] = pick(1, 3);
    job["events"].push_back(change);
  }
  return job;
}

TEST(Routing, SearchesAndKeptTablesGiveTheRoutesOfAFreshTable) {
  check_property(25, [] {
    const auto experiment = LoadedJob(job_with_changing_routes())->prepare(0);
    const srouter::Scenario& scenario = experiment->scenario;
    srouter::SharedRoutes shared(scenario);
    srouter::Routes routes(shared);
    srouter::LinkCosts costs(scenario);
    srouter::ShortestPaths paths(scenario, costs);
    for (std::size_t known = 0; known <= scenario.link_changes.size(); known += 1 + known % 3) {
      costs.advance(known, [](srouter::LinkId /*link*/, srouter::Cost /*cost*/) {});
      routes.converge(known);
      const auto to = static_cast<RouterId>(pick(0, 3));
      const srouter::RouteTable table = paths.to(to);
      for (RouterId from = 0; from < 20; ++from) {
        srouter::PartialRoutes found;
        if (from != to) paths.search(from, to, found);
        for (const srouter::Route& route : {found.find(from, to).value(), routes.between(from, to)})
          RC_ASSERT(route.hops == table.hops(from) && std::ranges::equal(route.next, table.next(from)));
        if (table.has_costs() && table.hops(from) >= 0)
          RC_ASSERT(routes.length(from, to) == table.cost(from));
      }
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
