#include "models/optimize/placement_problem.hpp"

#include <fmt/format.h>

#include "jobs/topology/shape.hpp"
#include "results/metrics/metrics.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::models {

PlacementProblem::PlacementProblem(const CacheNetwork& source, std::uint64_t radius, bool along_route,
                                   const std::function<double(double, double)>& value_of)
    : network(source) {
  network.expect_independent_requests();
  network.expect_at_most(2e5);
  if (network.experiment.scenario.routing.multipath)
    throw UnsupportedJob("routing.multipath: the optimum is for one route to each origin");
  srouter::SharedRoutes shared(network.experiment.scenario);
  for (const Origin& origin : network.origins) {
    for (const RouterId client : network.experiment.scenario.workload->clients) {
      demands.push_back({client, &origin, {}});
      for (const ObjectId object : origin.objects)
        bytes_ += network.demand(client, object) * network.size(object);
    }
  }
  if (bytes_ == 0) throw UnsupportedJob("content.size: the objects have no size");
  for (RouterId cache = 0; cache < network.graph.routers(); ++cache) {
    if (!network.stores(cache)) continue;
    const auto routes = shared.table(cache);
    const std::vector<std::uint32_t> around = jobs::links_from(network.graph, cache);
    for (ClientDemand& demand : demands) {
      const std::vector<RouterId> centers =
          along_route ? network.route(demand.client, *demand.origin) : std::vector{demand.client};
      const double links = routes->hops(demand.client);
      if (links >= 0 && std::any_of(centers.begin(), centers.end(),
                                    [&](RouterId center) { return around[center] <= radius; }))
        demand.sources.push_back({cache, links, value_of(links, demand.origin->routes->hops(demand.client))});
    }
  }
  for (ClientDemand& demand : demands) {
    std::erase_if(demand.sources, [](const Source& one) { return one.value <= 0; });
    std::stable_sort(demand.sources.begin(), demand.sources.end(),
                     [](const Source& a, const Source& b) { return a.value > b.value; });
  }
  if (std::all_of(demands.begin(), demands.end(),
                  [](const ClientDemand& demand) { return demand.sources.empty(); }))
    throw UnsupportedJob("routers: no client can reach a cache");
}

const PlacementProblem::Source* PlacementProblem::source_for(const ClientDemand& demand, ObjectId object,
                                                             const CachePlacement& placement) {
  const auto found = std::find_if(demand.sources.begin(), demand.sources.end(),
                                  [&](const Source& one) { return placement[one.router].contains(object); });
  return found == demand.sources.end() ? nullptr : &*found;
}

std::map<RouterId, double> PlacementProblem::utilities(const CachePlacement& placement) const {
  std::map<RouterId, double> sums;
  for (const ClientDemand& demand : demands) {
    for (const ObjectId object : demand.origin->objects) {
      const Source* source = source_for(demand, object, placement);
      sums[demand.client] += source == nullptr ? 0 : weight(demand.client, object) * source->value;
    }
  }
  return sums;
}

double PlacementProblem::utility(const CachePlacement& placement) const {
  double sum = 0;
  for (const auto& [client, own] : utilities(placement)) sum += own;
  return sum;
}

bool PlacementProblem::fits_solver() const {
  std::size_t factors = 0;
  for (const ClientDemand& demand : demands) factors += demand.origin->objects.size() * demand.sources.size();
  return factors <= 400'000;
}

Json PlacementProblem::describe(const CachePlacement& placement) const {
  double requests = 0, hits = 0, byte_hits = 0, footprint = 0, plain_footprint = 0;
  for (const ClientDemand& demand : demands) {
    const double to_origin = demand.origin->routes->hops(demand.client);
    for (const ObjectId object : demand.origin->objects) {
      const Source* source = source_for(demand, object, placement);
      requests += network.demand(demand.client, object);
      hits += source == nullptr ? 0 : network.demand(demand.client, object);
      byte_hits += source == nullptr ? 0 : weight(demand.client, object);
      footprint += weight(demand.client, object) * (source == nullptr ? to_origin : source->links);
      plain_footprint += weight(demand.client, object) * to_origin;
    }
  }
  std::map<RouterId, double> popularity;
  for (RouterId router = 0; router < placement.size(); ++router) {
    for (const ObjectId object : placement[router])
      popularity[router] +=
          network.objects.popularity(object) / static_cast<double>(placement[router].size());
  }
  return {{"hit_ratio", hits / requests},
          {"byte_hit_ratio", byte_hits},
          {"footprint_reduction", plain_footprint > 0 ? Json(1 - footprint / plain_footprint) : Json()},
          {"coupling_factor", io::or_null(results::coupling_factor(network.experiment, popularity))}};
}

Json PlacementProblem::entries(const OutputJob& output, const CachePlacement& placement) const {
  std::vector<std::map<RouterId, std::vector<ObjectId>>> directories(placement.size());
  for (const ClientDemand& demand : demands) {
    for (const ObjectId object : demand.origin->objects) {
      const Source* source = source_for(demand, object, placement);
      if (source != nullptr && source->router != demand.client)
        directories[demand.client][source->router].push_back(object);
    }
  }
  Json list = output.routers_without_chains();
  for (RouterId router = 0; router < placement.size(); ++router) {
    Json chain = Json::array();
    if (network.stores(router)) {
      const auto [amount, in_bytes] = network.caches[router]->capacity;
      chain.push_back({{"use", "cache"},
                       {"policy", "static"},
                       {"capacity", in_bytes ? Json(fmt::format("{}B", amount))
                                             : Json(std::min<std::uint64_t>(amount, INT32_MAX))},
                       {"initial", output.names({placement[router].begin(), placement[router].end()})}});
      if (handler_at(network.experiment, router, "contents")) chain.push_back({{"use", "contents"}});
    }
    Json sources = Json::array();
    for (const auto& [cache, objects] : directories[router])
      sources.push_back({{"router", output.vid(cache)}, {"objects", output.names(objects)}});
    if (!chain.empty() || !sources.empty()) chain.push_back({{"use", "directory"}, {"sources", sources}});
    if (!chain.empty()) list.push_back({{"select", Json::array({output.vid(router)})}, {"chain", chain}});
  }
  return list;
}

}  // namespace litebed::models
