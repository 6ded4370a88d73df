#pragma once

#include <algorithm>
#include <utility>

#include "srouter/routing/link_costs.hpp"

namespace litebed::srouter {

/// Dijkstra's algorithm, one step at a time. It labels routers with the cost of the cheapest path found so
/// far, to or from its center. A label is final once the radius has reached it.
///
/// If all links have one metric, a step takes a whole level of a breadth-first search, which needs no heap.
/// Starting again costs only as much as the last search has reached.
class Wavefront {
 public:
  static constexpr Cost kFar = ~Cost{0};
  enum class Direction : std::uint8_t { from_center, to_center };

  Wavefront(const Graph& graph, const LinkCosts& costs, Direction direction)
      : graph_(graph), costs_(costs), turn_(direction == Direction::to_center ? 1 : 0) {}

  void start(RouterId center);

  /// Follows the links of the nearest routers that are not settled yet. Calls `on_label(router)` whenever it
  /// lowers a label.
  template <class OnLabel>
  void advance(OnLabel on_label) {
    if (costs_.has_one_metric()) {
      for (const std::size_t end = labelled_.size(); settled_.size() < end;)
        settle(labelled_[settled_.size()], on_label);
    } else {
      settle(pop(), on_label);
      while (!heap_.empty() && heap_.front().first != labels_[heap_.front().second]) pop();
    }
  }

  [[nodiscard]] bool is_exhausted() const { return settled_.size() == labelled_.size(); }
  /// The label of the nearest router that is not settled. Not for links with one metric.
  [[nodiscard]] Cost radius() const { return heap_.front().first; }
  /// How many links start at the routers that are labelled and not settled.
  [[nodiscard]] std::size_t links_ahead() const { return links_ahead_; }
  [[nodiscard]] std::size_t links_followed() const { return links_followed_; }

  [[nodiscard]] Cost operator[](RouterId router) const { return labels_[router]; }
  /// Each comes after the routers on its cheapest paths.
  [[nodiscard]] const std::vector<RouterId>& settled() const { return settled_; }
  /// For a cost that is known from elsewhere. The search cannot advance after this.
  void relabel(RouterId router, Cost cost) {
    if (std::exchange(labels_[router], cost) == kFar) labelled_.push_back(router);
  }

 private:
  using Candidate = std::pair<Cost, RouterId>;
  static bool is_farther(const Candidate& left, const Candidate& right) { return left.first > right.first; }

  template <class OnLabel>
  void settle(RouterId router, OnLabel on_label) {
    const Cost so_far = labels_[router];
    const std::span<const RouterId> neighbors = graph_.neighbors(router);
    const std::span<const LinkId> links = graph_.links_from(router);
    settled_.push_back(router);
    links_ahead_ -= links.size();
    links_followed_ += links.size();
    for (std::size_t port = 0; port < links.size(); ++port) {
      const Cost step = costs_[links[port] ^ turn_];
      if (so_far + step >= labels_[neighbors[port]] || step == LinkCosts::kDown) continue;
      lower(neighbors[port], so_far + step);
      on_label(neighbors[port]);
    }
  }

  void lower(RouterId router, Cost cost) {
    if (labels_[router] == kFar) links_ahead_ += graph_.degree(router);
    relabel(router, cost);
    if (costs_.has_one_metric()) return;
    heap_.emplace_back(cost, router);
    std::push_heap(heap_.begin(), heap_.end(), is_farther);
  }

  RouterId pop() {
    const RouterId router = heap_.front().second;
    std::pop_heap(heap_.begin(), heap_.end(), is_farther);
    heap_.pop_back();
    return router;
  }

  const Graph& graph_;
  const LinkCosts& costs_;
  /// Turns a link that leaves a settled router into the one that paths use.
  LinkId turn_;
  std::vector<Cost> labels_;
  std::vector<RouterId> labelled_;
  std::vector<RouterId> settled_;
  std::vector<Candidate> heap_;
  std::size_t links_ahead_ = 0;
  std::size_t links_followed_ = 0;
};

inline void Wavefront::start(RouterId center) {
  labels_.resize(graph_.routers(), kFar);
  for (const RouterId router : labelled_) labels_[router] = kFar;
  labelled_.clear();
  heap_.clear();
  settled_.clear();
  links_ahead_ = links_followed_ = 0;
  lower(center, 0);
}

}  // namespace litebed::srouter
