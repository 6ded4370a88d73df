// Draws routers at random, without replacement.
#pragma once

#include <algorithm>
#include <numeric>

#include <litebed/packet.hpp>
#include <litebed/random.hpp>

namespace litebed::jobs {

/// `count` different ids below `routers`, by a partial Fisher-Yates shuffle. With the same random stream, a
/// larger sample starts with the smaller one.
inline std::vector<RouterId> sample_routers(std::size_t routers, std::size_t count, Random random) {
  std::vector<RouterId> all(routers);
  std::iota(all.begin(), all.end(), 0);
  for (std::size_t taken = 0; taken < count; ++taken)
    std::swap(all[taken], all[taken + random.below(routers - taken)]);
  all.resize(count);
  return all;
}

}  // namespace litebed::jobs
