#pragma once

#include "handlers/routing/spanning_tree.hpp"

namespace litebed::handlers {

/// Coordinates for all routers, by which a packet finds its way with only its neighbors' in view.
class Embedding {
 public:
  virtual ~Embedding() = default;
  /// Both return a neighbor, or `at` if the packet has arrived.
  [[nodiscard]] virtual RouterId toward_router(const Network& network, RouterId at,
                                               RouterId target) const = 0;
  [[nodiscard]] virtual RouterId toward_key(const Network& network, RouterId at, std::uint64_t key) const = 0;
};

/// Kleinberg's, into the hyperbolic plane. It is made once for all the routers of a partition.
const Embedding& hyperbolic_embedding(Router& router, SpanningTree::Kind tree);

/// With `all_store` it is Prefix-S.
const Embedding& prefix_embedding(Router& router, SpanningTree::Kind tree, bool all_store,
                                  bool topology_aware);

}  // namespace litebed::handlers
