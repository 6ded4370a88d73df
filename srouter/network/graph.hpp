#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include <litebed/packet.hpp>
#include <litebed/prefetch.hpp>

namespace litebed::srouter {

/// One direction of a link. Edge i is links 2i (a to b) and 2i + 1 (b to a).
using LinkId = std::uint32_t;
inline constexpr LinkId kNoLink = UINT32_MAX;
constexpr LinkId reverse(LinkId link) { return link ^ 1U; }

/// An event's order has 24 bits for the router that caused it.
inline constexpr std::size_t kMostRouters = std::size_t{1} << 24;

struct Edge {
  RouterId a;
  RouterId b;
};

/// The network's routers and links, as adjacency lists. It has no parallel edges and no self-loops, and never
/// changes. Routers are numbered from 0; a router's VID is its name in the topology.
class Graph {
 public:
  Graph(std::vector<std::string> vids, const std::vector<Edge>& edges);
  ~Graph();

  [[nodiscard]] RouterId routers() const { return static_cast<RouterId>(vids_.size()); }
  [[nodiscard]] LinkId links() const { return static_cast<LinkId>(ends_.size()); }
  [[nodiscard]] const std::string& vid(RouterId router) const { return vids_[router]; }
  [[nodiscard]] RouterId find(std::string_view vid) const;

  [[nodiscard]] RouterId from(LinkId link) const { return ends_[link]; }
  [[nodiscard]] RouterId to(LinkId link) const { return ends_[reverse(link)]; }
  [[nodiscard]] std::size_t degree(RouterId router) const { return first_[router + 1] - first_[router]; }
  /// In ascending order of id.
  [[nodiscard]] std::span<const RouterId> neighbors(RouterId router) const {
    return {neighbors_.data() + first_[router], degree(router)};
  }
  /// In the order of neighbors().
  [[nodiscard]] std::span<const LinkId> links_from(RouterId router) const {
    return {outgoing_.data() + first_[router], degree(router)};
  }
  /// kNoLink if they are not neighbors.
  [[nodiscard]] LinkId link(RouterId from, RouterId to) const;

  /// For a loop over the routers of `coming` that reads `values` at their neighbors, before each step: starts
  /// loading what later steps will read into the processor's cache.
  template <class Value>
  void prefetch_neighbors(std::span<const RouterId> coming, const Value* values) const {
    constexpr RouterId kMostRoutersInCache = 50'000;
    if (routers() <= kMostRoutersInCache || coming.size() <= 24) return;
    prefetch_bytes(&first_[coming[24]]);
    prefetch_bytes(neighbors_.data() + first_[coming[16]]);
    for (const RouterId neighbor : neighbors(coming[8])) prefetch_bytes(values + neighbor);
  }

 private:
  struct Index;

  std::vector<std::string> vids_;
  std::vector<RouterId> ends_;
  std::vector<std::uint32_t> first_;
  std::vector<RouterId> neighbors_;
  std::vector<LinkId> outgoing_;
  std::unique_ptr<Index> index_;
};

}  // namespace litebed::srouter
