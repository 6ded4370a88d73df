#pragma once

#include <algorithm>

#include <litebed/breadth_first_search.hpp>
#include <litebed/router.hpp>

namespace litebed::handlers {

/// Of the other routers that are `eligible`, the one to which the route has the fewest links, and at most
/// `limit`. Ties go to the lowest id. kNoRouter if there is none.
///
/// `peers` has at least all eligible routers. `search` is only scratch space.
template <class Levels, class Eligible>
RouterId nearest_peer(Router& router, std::span<const RouterId> peers, double limit,
                      BreadthFirstSearch<Network, Levels>& search, Eligible eligible) {
  std::pair best{limit, kNoRouter};
  const auto consider = [&](RouterId other) {
    if (other == router.id() || !eligible(other)) return;
    if (const double links = router.distance(other); links >= 0) best = std::min(best, {links, other});
  };
  // No route has fewer links than a breadth-first search needs, so the search can stop at the best so far.
  // Where the peers are few, looking at each of them costs less.
  search.restart(router.id());
  for (double hops = 1; hops <= best.first && !search.frontier().empty(); ++hops) {
    search.expand();
    if (search.order().size() > 4 * peers.size()) {
      std::for_each(peers.begin(), peers.end(), consider);
      break;
    }
    std::for_each(search.frontier().begin(), search.frontier().end(), consider);
  }
  return best.second;
}

}  // namespace litebed::handlers
