#pragma once

#include <algorithm>
#include <map>
#include <queue>

#include <litebed/packet.hpp>

namespace litebed::handlers {

/// One router's link-state advertisement: the neighbors that it hears, and what it costs to reach each.
struct Advertisement {
  struct Link {
    RouterId neighbor = kNoRouter;
    std::uint64_t cost = 0;

    bool operator==(const Link&) const = default;
    void transfer(State& state) { state(neighbor, cost); }
  };

  RouterId origin = kNoRouter;
  /// When it was made. Of two from one router, the later one holds, even across a restart.
  Time made{-1};
  /// In order of neighbor.
  std::vector<Link> links{};

  [[nodiscard]] bool lists(RouterId neighbor) const {
    return std::ranges::binary_search(links, neighbor, {}, &Link::neighbor);
  }
  void transfer(State& state) { state(origin, made, links); }
};

/// What one router knows of the network: the latest advertisement that it has of each router.
class LinkStateDatabase {
 public:
  /// An empty one, older than any other, if there is none.
  const Advertisement& operator[](RouterId origin) const {
    static const Advertisement kNone;
    const auto found = latest_.find(origin);
    return found == latest_.end() ? kNone : found->second;
  }
  [[nodiscard]] const std::map<RouterId, Advertisement>& all() const { return latest_; }
  void install(Advertisement advertisement) { latest_[advertisement.origin] = std::move(advertisement); }

  /// For each of so many routers, the neighbor of `root` on the cheapest path to it, or kNoRouter. It is
  /// Dijkstra's algorithm over the links that both ends list. Ties go to the fewest links, and then to the
  /// lowest neighbor.
  [[nodiscard]] std::vector<RouterId> next_hops_from(RouterId root, std::size_t routers) const {
    // The cost, the links and the first hop of a path, and then its end.
    using Path = std::tuple<std::uint64_t, std::uint32_t, RouterId, RouterId>;
    std::vector<RouterId> next_hops(routers, kNoRouter);
    std::vector<bool> is_settled(routers);
    std::priority_queue<Path, std::vector<Path>, std::greater<>> open;
    for (open.emplace(0, 0, kNoRouter, root); !open.empty();) {
      const auto [cost, links, first_hop, end] = open.top();
      open.pop();
      if (is_settled[end]) continue;
      is_settled[end] = true;
      next_hops[end] = first_hop;
      for (const Advertisement::Link& link : (*this)[end].links) {
        if (!is_settled[link.neighbor] && (*this)[link.neighbor].lists(end))
          open.emplace(cost + link.cost, links + 1, end == root ? link.neighbor : first_hop, link.neighbor);
      }
    }
    return next_hops;
  }

  void transfer(State& state) { state(latest_); }

 private:
  std::map<RouterId, Advertisement> latest_;
};

}  // namespace litebed::handlers
