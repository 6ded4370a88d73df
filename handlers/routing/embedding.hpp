#pragma once

#include "handlers/routing/spanning_tree.hpp"

namespace litebed::handlers {

/// Gives every router a coordinate, so that a packet can be forwarded greedily: by comparing only the
/// neighbors' coordinates with its target's.
class Embedding {
 public:
  virtual ~Embedding() = default;
  /// Both return the next hop from `at`, or `at` itself if the packet has arrived.
  [[nodiscard]] virtual RouterId toward_router(const Network& network, RouterId at,
                                               RouterId target) const = 0;
  [[nodiscard]] virtual RouterId toward_key(const Network& network, RouterId at, std::uint64_t key) const = 0;
};

/// Kleinberg's embedding into the hyperbolic plane. It is computed once for all the routers of a partition.
const Embedding& hyperbolic_embedding(Router& router, SpanningTree::Kind tree);

/// The prefix embedding, whose coordinates are bit strings. With `all_store` it is Prefix-S, in which every
/// router stores keys. With `topology_aware`, keys are spread evenly over the routers that store them.
const Embedding& prefix_embedding(Router& router, SpanningTree::Kind tree, bool all_store,
                                  bool topology_aware);

}  // namespace litebed::handlers
