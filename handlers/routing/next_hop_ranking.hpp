#pragma once

#include <algorithm>

#include <litebed/router.hpp>

namespace litebed::handlers {

/// What one router has measured of its neighbors as next hops toward one destination, and their order: first
/// those that answer, by their smoothed round trip; then those that have not been measured; and then those
/// that have failed. The last two kinds go by the routing's own preference.
class NextHopRanking {
 public:
  struct NextHop {
    RouterId neighbor = kNoRouter;
    /// Since its last response.
    std::uint32_t timeouts = 0;
    /// kNever until it has answered.
    Time round_trip = kNever;
  };

  NextHopRanking() = default;
  /// A next hop has failed after `most_timeouts` in a row.
  NextHopRanking(std::span<const RouterId> neighbors, std::uint32_t most_timeouts)
      : most_timeouts_(most_timeouts) {
    for (const RouterId neighbor : neighbors) hops_.push_back({neighbor});
  }

  void on_response(RouterId neighbor, Time round_trip) {
    NextHop& hop = at(neighbor);
    hop.round_trip = works(hop) ? hop.round_trip + (round_trip - hop.round_trip) / 8 : round_trip;
    hop.timeouts = 0;
  }
  void on_timeout(RouterId neighbor) {
    at(neighbor).timeouts = std::min(most_timeouts_, at(neighbor).timeouts + 1);
  }
  void on_refusal(RouterId neighbor) { at(neighbor).timeouts = most_timeouts_; }

  /// The first neighbor that is `allowed`, or kNoRouter.
  template <class Allowed>
  RouterId best(RouterId destination, Router& router, Allowed allowed) const {
    const NextHop* fastest = nullptr;
    for (const NextHop& hop : hops_) {
      if (works(hop) && (fastest == nullptr || hop.round_trip < fastest->round_trip) && allowed(hop.neighbor))
        fastest = &hop;
    }
    if (fastest != nullptr) return fastest->neighbor;
    const std::vector<NextHop> ranked = in_order(destination, router, allowed);
    return ranked.empty() ? kNoRouter : ranked.front().neighbor;
  }

  /// The first allowed neighbor that has not been tried. If there is none, it draws the i-th of n with a
  /// probability in proportion to n + 1 - i. kNoRouter if none is allowed.
  template <class Allowed>
  RouterId to_probe(RouterId destination, Router& router, Allowed allowed) const {
    const std::vector<NextHop> ranked = in_order(destination, router, allowed);
    for (const NextHop& hop : ranked) {
      if (hop.round_trip == kNever && hop.timeouts == 0) return hop.neighbor;
    }
    std::uint64_t draw = router.random().below(ranked.size() * (ranked.size() + 1) / 2);
    for (std::size_t rank = 0; rank < ranked.size(); draw -= ranked.size() - rank++) {
      if (draw < ranked.size() - rank) return ranked[rank].neighbor;
    }
    return kNoRouter;
  }

  void transfer(State& state) { state(most_timeouts_, hops_); }

 private:
  [[nodiscard]] bool has_failed(const NextHop& hop) const { return hop.timeouts >= most_timeouts_; }
  [[nodiscard]] bool works(const NextHop& hop) const { return hop.round_trip != kNever && !has_failed(hop); }
  NextHop& at(RouterId neighbor) {
    return *std::ranges::lower_bound(hops_, neighbor, {}, &NextHop::neighbor);
  }

  template <class Allowed>
  std::vector<NextHop> in_order(RouterId destination, Router& router, Allowed allowed) const {
    const RouterId routed = router.next_hop(destination);
    const auto rank_of = [&](const NextHop& hop) {
      const double links = router.distance(hop.neighbor, destination);
      return std::tuple(has_failed(hop), works(hop) ? hop.round_trip : kNever, hop.neighbor != routed,
                        links < 0, links, hop.neighbor);
    };
    std::vector<NextHop> ranked;
    std::ranges::copy_if(hops_, std::back_inserter(ranked), allowed, &NextHop::neighbor);
    std::ranges::sort(ranked, {}, rank_of);
    return ranked;
  }

  std::uint32_t most_timeouts_ = 1;
  /// In order of neighbor.
  std::vector<NextHop> hops_;
};

}  // namespace litebed::handlers
