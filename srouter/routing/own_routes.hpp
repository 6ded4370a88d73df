#pragma once

#include <litebed/hash.hpp>
#include <tsl/robin_map.h>

#include "srouter/network/graph.hpp"

namespace litebed::srouter {

/// The routes that handlers have set at a partition's routers, with Router::set_route. Nothing checks them
/// for loops. Only a router itself may read its own, since the others may be in another partition.
class OwnRoutes {
 public:
  /// False only if no router has any.
  [[nodiscard]] bool any() const { return !tables_.empty(); }

  /// kNoLink if none is set.
  [[nodiscard]] LinkId find(RouterId router, RouterId destination) const {
    const auto table = tables_.find(router);
    if (table == tables_.end()) return kNoLink;
    const auto route = table->second.find(destination);
    return route == table->second.end() ? kNoLink : route->second;
  }

  /// kNoLink removes the route.
  void set(RouterId router, RouterId destination, LinkId link) {
    if (link == kNoLink) return void(tables_[router].erase(destination));
    tables_[router][destination] = link;
  }
  void clear(RouterId router) { tables_.erase(router); }

  void transfer(State& state, RouterId router) {
    bool has_table = tables_.contains(router);
    state(has_table);
    has_table ? state(tables_[router]) : clear(router);
  }

 private:
  tsl::robin_map<RouterId, tsl::robin_map<RouterId, LinkId, IdHash>, IdHash> tables_;
};

}  // namespace litebed::srouter
