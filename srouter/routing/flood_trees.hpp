#pragma once

#include <unordered_map>

#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

/// The trees along which a message is flooded to all routers within a radius, so that each gets it once. They
/// go by hop count, whatever the routing's metric is. Ties go to the parent with the lowest id. Trees are
/// computed on demand, and cached in bounded memory.
class FloodTrees {
 public:
  explicit FloodTrees(const Scenario& scenario) : scenario_(scenario) {}

  /// In the network as it is after the first `changes` of its link changes, which never become fewer. Valid
  /// until the next call.
  std::span<const RouterId> children(RouterId parent, RouterId source, std::uint32_t radius,
                                     std::size_t changes);

 private:
  /// Its links, in order of their parents.
  struct Tree {
    std::vector<RouterId> parents;
    std::vector<RouterId> children;
  };

  [[nodiscard]] Tree grow(RouterId source, std::uint32_t radius) const;

  const Scenario& scenario_;
  std::size_t changes_ = 0;
  /// By link. Empty while none has changed.
  std::vector<bool> down_;
  std::unordered_map<std::uint64_t, Tree> trees_;
  std::size_t kept_links_ = 0;
};

}  // namespace litebed::srouter
