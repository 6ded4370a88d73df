#pragma once

#include <span>
#include <vector>

#include <litebed/prefetch.hpp>

#include "srouter/network/graph.hpp"

namespace litebed::srouter {

/// One router's route to one destination; see RouteTable.
struct Route {
  std::span<const LinkId> next;
  float hops;
};

/// The length of a route that goes on over any of `links`. `hops_after` gives what is left beyond each.
template <class HopsAfter>
float mean_hops_over(std::span<const LinkId> links, HopsAfter hops_after) {
  double sum = 0;
  for (const LinkId link : links) sum += hops_after(link);
  return static_cast<float>(1 + sum / static_cast<double>(links.size()));
}

/// Every router's next hops toward one destination. With multipath routing a router may have several. The
/// routes have no loops.
class RouteTable {
 public:
  RouteTable(RouterId routers, RouterId destination) : routes_(routers) { routes_[destination].hops = 0; }

  /// The links that lead on from `router`; none at the destination, or where there is no route.
  [[nodiscard]] std::span<const LinkId> next(RouterId router) const {
    const Entry& route = routes_[router];
    if (route.link < kSeveral) [[likely]] {
      return {&route.link, 1};
    }
    if (route.link == kNoLink) return {};
    const LinkId* list = &choices_[route.link - kSeveral];
    return {list + 1, *list};
  }

  void prefetch_memory(RouterId router) const { prefetch_bytes(&routes_[router]); }

  /// The hop count to the destination; with multipath, the mean over the next hops. Negative where there is
  /// no route.
  [[nodiscard]] float hops(RouterId router) const { return routes_[router].hops; }

  /// The route's length in the routing's metric, to compare with other tables'. Only after set_costs().
  [[nodiscard]] double cost(RouterId router) const { return costs_[router]; }
  [[nodiscard]] bool has_costs() const { return !costs_.empty(); }
  void set_costs(std::vector<double> costs) { costs_ = std::move(costs); }

  /// The routers that `links` lead to must have their routes already.
  void set(const Graph& graph, RouterId router, std::span<const LinkId> links) {
    set(router, links, mean_hops_over(links, [&](LinkId link) { return hops(graph.to(link)); }));
  }

  /// For a caller that knows the hop count, and that the routes have no loop.
  void set(RouterId router, std::span<const LinkId> links, float hop_count) {
    routes_[router] = {links.front(), hop_count};
    if (links.size() == 1) return;
    routes_[router].link = kSeveral + static_cast<LinkId>(choices_.size());
    choices_.push_back(static_cast<LinkId>(links.size()));
    choices_.insert(choices_.end(), links.begin(), links.end());
  }

  [[nodiscard]] std::size_t memory() const {
    return routes_.size() * sizeof(Entry) + choices_.capacity() * sizeof(LinkId) +
           costs_.size() * sizeof(double);
  }

 private:
  /// From here on, Entry::link is an offset into choices_, where a count precedes the links.
  static constexpr LinkId kSeveral = 1U << 31;

  struct Entry {
    LinkId link = kNoLink;
    float hops = -1;
  };

  std::vector<Entry> routes_;
  std::vector<LinkId> choices_;
  std::vector<double> costs_;
};

}  // namespace litebed::srouter
