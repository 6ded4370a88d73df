// Implements Traits::relays_everywhere, for handlers that have to see a response at every router on its path.
#include <map>
#include <set>

#include <litebed/breadth_first_search.hpp>

#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

const srouter::PartFactory<Handler>* find_handler(const srouter::RouterSettings& router,
                                                  const std::string& name) {
  const auto found = std::find_if(router.chain.begin(), router.chain.end(),
                                  [&](const auto& factory) { return factory.name == name; });
  return found == router.chain.end() ? nullptr : &*found;
}

/// For each router, the nearest router whose handler `name` has Traits::relays_everywhere, or kNoRouter.
std::vector<RouterId> nearest_with_handler(const srouter::Scenario& scenario, const std::string& name) {
  const srouter::Graph& graph = *scenario.graph;
  std::vector<RouterId> nearest(graph.routers(), kNoRouter);
  std::vector<RouterId> sources;
  for (RouterId router = 0; router < graph.routers(); ++router) {
    const auto* factory = find_handler(scenario.routers[router], name);
    if (factory != nullptr && factory->traits.relays_everywhere)
      nearest[router] = sources.emplace_back(router);
  }
  BreadthFirstSearch(graph, sources).run([&](RouterId from, std::size_t /*port*/, RouterId to) {
    if (nearest[to] == kNoRouter) nearest[to] = nearest[from];
  });
  return nearest;
}

}  // namespace

void add_relay_handlers(srouter::Scenario& scenario) {
  auto& routers = scenario.routers;
  std::set<std::string> names;
  for (const srouter::RouterSettings& kind : routers.kinds) {
    for (const auto& factory : kind.chain) {
      if (factory.traits.relays_everywhere) names.insert(factory.name);
    }
  }
  for (const std::string& name : names) {
    const std::vector<RouterId> nearest = nearest_with_handler(scenario, name);
    // Routers share a new kind if they had the same kind, and copy the handler from the same kind.
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> kinds;
    for (RouterId router = 0; router < nearest.size(); ++router) {
      if (nearest[router] == kNoRouter || find_handler(routers[router], name) != nullptr) continue;
      const auto [kind, is_new] =
          kinds.try_emplace({routers.kind_of[router], routers.kind_of[nearest[router]]});
      if (is_new) {
        srouter::RouterSettings settings = routers[router];
        settings.chain.emplace_back(*find_handler(routers[nearest[router]], name)).is_relay = true;
        kind->second = routers.add_kind(std::move(settings));
      }
      routers.kind_of[router] = kind->second;
    }
  }
}

}  // namespace litebed::jobs
