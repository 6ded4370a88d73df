#pragma once

#include <optional>

#include <litebed/hash.hpp>
#include <tsl/robin_map.h>

#include "srouter/network/route_table.hpp"

namespace litebed::srouter {

/// Single entries of the route tables of any destinations, in memory that follows their number. With a
/// router's route, it always has those of its next hops.
class PartialRoutes {
 public:
  /// Valid until the next change.
  [[nodiscard]] std::optional<Route> find(RouterId router, RouterId destination) const {
    if (router == destination) return Route{{}, 0};
    const auto found = entries_.find(key_of(router, destination));
    if (found == entries_.end()) return std::nullopt;
    const Entry& entry = found->second;
    return Route{std::span(links_).subspan(entry.first_link, entry.links), entry.hops};
  }

  /// The routers that `links` lead to must be there already. Without links, the router has no route.
  void add(const Graph& graph, RouterId router, RouterId destination, std::span<const LinkId> links) {
    const auto hops_after = [&](LinkId link) { return find(graph.to(link), destination).value().hops; };
    entries_.emplace(
        key_of(router, destination),
        Entry{links.empty() ? -1 : mean_hops_over(links, hops_after),
              static_cast<std::uint32_t>(links_.size()), static_cast<std::uint32_t>(links.size())});
    links_.insert(links_.end(), links.begin(), links.end());
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::size_t memory() const { return kBytesPerEntry * size(); }

  /// With the hash table's vacant places.
  static constexpr std::size_t kBytesPerEntry = 80;

 private:
  struct Entry {
    float hops;
    std::uint32_t first_link;
    std::uint32_t links;
  };

  static std::uint64_t key_of(RouterId router, RouterId destination) {
    return std::uint64_t{destination} << 32 | router;
  }

  tsl::robin_map<std::uint64_t, Entry, IdHash> entries_;
  std::vector<LinkId> links_;
};

}  // namespace litebed::srouter
