#pragma once

#include <set>
#include <unordered_map>

#include <litebed/breadth_first_search.hpp>
#include <litebed/network.hpp>

namespace litebed::handlers {

/// The other routers at most `radius` links from `center`, whether or not those links are up.
inline std::set<RouterId> routers_within(const Network& network, RouterId center, std::uint32_t radius) {
  BreadthFirstSearch<Network, std::unordered_map<RouterId, std::uint32_t>> search(network, {center});
  for (std::uint32_t hops = 0; hops < radius; ++hops) search.expand();
  return {search.order().begin() + 1, search.order().end()};
}

}  // namespace litebed::handlers
