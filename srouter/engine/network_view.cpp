#include "srouter/engine/network_view.hpp"

namespace litebed::srouter {

NetworkView::NetworkView(const Scenario& scenario)
    : scenario_(scenario), graph_(*scenario.graph), clients_(graph_.routers()) {
  for (const RouterSettings& settings : scenario.routers.kinds) {
    Kind& kind = kinds_.emplace_back();
    for (const auto& factory : settings.chain) {
      if (factory.is_relay) continue;
      kind.handlers.emplace_back(Name::of(factory.name).hash(),
                                 &groups_[{factory.name, factory.traits.group}]);
      kind.cache_room +=
          std::min(factory.traits.capacity.value_or(Capacity{}).amount, UINT64_MAX - kind.cache_room);
    }
  }
  for (RouterId router = 0; router < graph_.routers(); ++router) {
    for (const auto& [name, group] : kind_of(router).handlers) {
      if (group->empty() || group->back() != router) group->push_back(router);
    }
  }
  if (!scenario.workload) return;
  for (const RouterId client : scenario.workload->clients) clients_[client] = true;
}

std::span<const RouterId> NetworkView::peers(RouterId router, Name handler) const {
  for (const auto& [name, group] : kind_of(router).handlers) {
    if (name == handler.hash()) return *group;
  }
  return {};
}

RouterId NetworkView::checked(RouterId router) const {
  if (router >= graph_.routers())
    throw std::out_of_range("there is no router with id " + std::to_string(router));
  return router;
}

}  // namespace litebed::srouter
