#pragma once

#include <set>

#include <litebed/network.hpp>

namespace litebed::handlers {

/// The other routers at most `radius` links from `center`, whether or not those links are up.
inline std::set<RouterId> routers_within(const Network& network, RouterId center, std::uint32_t radius) {
  std::set<RouterId> reached{center};
  for (std::uint32_t links = 0; links < radius; ++links) {
    for (const RouterId inner : std::vector(reached.begin(), reached.end()))
      reached.insert(network.neighbors(inner).begin(), network.neighbors(inner).end());
  }
  reached.erase(center);
  return reached;
}

}  // namespace litebed::handlers
