#pragma once

#include <span>
#include <vector>

#include <litebed/packet.hpp>

namespace litebed {

/// Breadth-first search over anything that has `routers()` and `neighbors(router)`, such as a Network.
/// Routers are reached in order of their hop count; ties go by the order of the sources, and then of
/// `neighbors()`.
///
///     BreadthFirstSearch search(router.network(), {router.id()});
///     search.run();
///     const std::uint32_t hops = search.hops(other);
///
/// For a search that stays near its sources in a large network, let `Levels` be a map from RouterId to
/// std::uint32_t. The cost then follows what it reaches.
template <class Graph, class Levels = std::vector<std::uint32_t>>
class BreadthFirstSearch {
 public:
  static constexpr std::uint32_t kUnreached = UINT32_MAX;

  BreadthFirstSearch(const Graph& graph, std::vector<RouterId> sources)
      : graph_(graph), order_(std::move(sources)) {
    if constexpr (requires { levels_.resize(0); }) levels_.resize(graph.routers());
    for (const RouterId source : order_) levels_[source] = 1;
  }

  /// Forgets what it has reached, at a cost that follows how much that is, and starts at `source`.
  void restart(RouterId source) {
    for (const RouterId router : order_) levels_[router] = 0;
    order_.assign(1, source);
    frontier_start_ = 0;
    levels_[source] = 1;
  }

  /// Goes one hop further. Calls `visit(from, port, to)` for each link from the frontier to the new frontier,
  /// where `port` is the position of `to` among the neighbors of `from`.
  template <class Visit>
  void expand(Visit visit) {
    for (const std::size_t end = order_.size(); frontier_start_ < end; ++frontier_start_) {
      prefetch_memory();
      const RouterId from = order_[frontier_start_];
      const std::uint32_t next_level = levels_[from] + 1;
      const std::span<const RouterId> neighbors = graph_.neighbors(from);
      for (std::size_t port = 0; port < neighbors.size(); ++port) {
        std::uint32_t& level = levels_[neighbors[port]];
        if (level == 0) {
          level = next_level;
          order_.push_back(neighbors[port]);
        }
        if (level == next_level) visit(from, port, neighbors[port]);
      }
    }
  }
  void expand() {
    expand([](RouterId /*from*/, std::size_t /*port*/, RouterId /*to*/) {});
  }

  /// Expands until there is nothing more to reach.
  template <class... Visit>
  void run(Visit... visit) {
    while (!frontier().empty()) expand(visit...);
  }

  /// The routers that the last step has reached; before the first, the sources.
  [[nodiscard]] std::span<const RouterId> frontier() const {
    return std::span(order_).subspan(frontier_start_);
  }
  /// All routers that are reached, nearest first.
  [[nodiscard]] const std::vector<RouterId>& order() const { return order_; }
  /// From the nearest source, or kUnreached.
  std::uint32_t hops(RouterId router) { return levels_[router] - 1; }

 private:
  /// In a large graph, the search would wait for memory at every step. Only a graph that offers it is asked.
  void prefetch_memory() const {
    if constexpr (requires { graph_.prefetch_neighbors(std::span(order_), levels_.data()); })
      graph_.prefetch_neighbors(frontier(), levels_.data());
  }

  const Graph& graph_;
  std::vector<RouterId> order_;
  std::size_t frontier_start_ = 0;
  /// By router, its hop count plus 1; 0 if it is not reached.
  Levels levels_;
};

}  // namespace litebed
