#pragma once

#include <algorithm>
#include <optional>

#include "srouter/network/route_table.hpp"

namespace litebed::srouter {

/// The part of a RouteTable for the few routers that are nearest to its destination. Its routes equal those
/// of the full table, and its cost does not depend on the size of the network.
class NearRoutes {
 public:
  explicit NearRoutes(RouterId destination) : entries_{{destination, 0, 0, 0}} {}

  [[nodiscard]] std::optional<Route> find(RouterId router) const {
    const auto entry = place_of(router);
    if (entry == entries_.end() || entry->router != router) return std::nullopt;
    return Route{std::span(links_).subspan(entry->first_link, entry->links), entry->hops};
  }

  /// The routers that `links` lead to must be there already.
  void add(const Graph& graph, RouterId router, std::span<const LinkId> links) {
    const float hops = mean_hops_over(links, [&](LinkId link) { return find(graph.to(link)).value().hops; });
    entries_.insert(place_of(router), {router, hops, static_cast<std::uint32_t>(links_.size()),
                                       static_cast<std::uint32_t>(links.size())});
    links_.insert(links_.end(), links.begin(), links.end());
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::size_t memory() const {
    return entries_.capacity() * sizeof(Entry) + links_.capacity() * sizeof(LinkId);
  }

 private:
  struct Entry {
    RouterId router;
    float hops;
    std::uint32_t first_link;
    std::uint32_t links;
  };

  [[nodiscard]] std::vector<Entry>::const_iterator place_of(RouterId router) const {
    return std::partition_point(entries_.begin(), entries_.end(),
                                [router](const Entry& entry) { return entry.router < router; });
  }

  /// In order of router.
  std::vector<Entry> entries_;
  std::vector<LinkId> links_;
};

}  // namespace litebed::srouter
