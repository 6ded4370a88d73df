#pragma once

#include <litebed/handler.hpp>

namespace litebed::handlers {

/// A spanning tree of the network, from which an Embedding takes its coordinates.
struct SpanningTree {
  enum class Kind : std::uint8_t { max_weight, breadth_first, random };

  /// Reads the key `tree`.
  static Kind kind_from(const Params& params);

  /// The root is drawn from the run's seed, so every router computes the same tree.
  SpanningTree(const Network& network, Kind kind);

  /// The root is first, and each router comes before its children.
  std::vector<RouterId> order;
  /// By router. The root has kNoRouter.
  std::vector<RouterId> parent;
  std::vector<std::uint32_t> depth;
  std::vector<std::vector<RouterId>> children;
};

}  // namespace litebed::handlers
