#pragma once

#include "srouter/engine/links.hpp"
#include "srouter/engine/router_table.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::srouter {

/// Loads what the coming events will touch into the processor's cache. It changes nothing.
///
/// In a large network, an event waits for memory several times in a row: for its packet, its router, the
/// router's handlers, and their tables. This takes a batch of events through one of those stages at a time,
/// so that the batch waits only once for each.
class Prefetcher {
 public:
  static constexpr std::size_t kBatch = 16;

  Prefetcher(const Scenario& scenario, const PartitionBoundary& boundary, const RouterTable& routers,
             const Links& links, const Routes& routes);

  /// False for a network that fits in the cache, where for_events() would only cost time.
  [[nodiscard]] bool is_network_large() const { return is_network_large_; }

  /// For the next kBatch events, or so.
  void for_events(const EventQueue& queue) const;
  /// For up to kBatch requests that the clients are going to send.
  void for_requests(std::span<const Request> requests) const;

 private:
  /// A packet that will come to a router.
  struct Visit {
    RouterId router;
    ObjectId object;
    /// kNoRouter unless it follows the routes.
    RouterId destination;
  };

  void for_visits(std::span<const Visit> visits) const;
  /// Returns whether a handler asks for the next step.
  [[nodiscard]] bool hint_handlers(std::span<const Visit> visits, unsigned step) const;

  const Objects& objects_;
  const PartitionBoundary& boundary_;
  const RouterTable& routers_;
  const Links& links_;
  const Routes& routes_;
  bool is_network_large_;
};

}  // namespace litebed::srouter
