#pragma once

#include <functional>
#include <unordered_map>

#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

/// The length of a link or route. The routing's metric is in the upper half, and what breaks ties in the
/// lower.
using Cost = __uint128_t;

/// What each link costs, in one state of the network. It starts before the scenario's first link change, and
/// only moves forward.
///
/// Among routes of equal metric, the default routing (LiteLab's OTF, "on the fly") takes the fewest hops.
/// Symmetric routing (SYM) adds a small pseudo-random amount to each edge as well, so that every pair has one
/// cheapest path, which both ends find.
class LinkCosts {
 public:
  static constexpr Cost kDown = 0;

  explicit LinkCosts(const Scenario& scenario);

  [[nodiscard]] Cost operator[](LinkId link) const { return costs_.empty() ? kUnit : costs_[link]; }

  /// A link's length in the routing's metric, as a whole number above 0.
  [[nodiscard]] std::uint64_t metric_of(const LinkSettings& link) const;

  /// Whether all links have the same metric throughout the run. A cheapest route then has the fewest hops.
  [[nodiscard]] bool has_one_metric() const { return has_one_metric_; }
  /// Whether all links are up and cost exactly the same.
  [[nodiscard]] bool are_equal() const { return costs_.empty(); }

  /// Applies the scenario's link changes until `changes` of them are known. Calls `before(link, cost)` just
  /// before a link gets another cost.
  void advance(std::size_t changes, const std::function<void(LinkId, Cost)>& before);
  /// Call it when the scenario has got further changes. True if the costs are on another scale from now on.
  bool review_changes();
  [[nodiscard]] std::size_t known_changes() const { return known_changes_; }
  /// Two LinkCosts of one scenario that have the same version have the same costs.
  [[nodiscard]] std::size_t version() const { return version_; }

 private:
  static constexpr Cost kUnit = Cost{1} << 64;

  [[nodiscard]] bool finds_one_metric() const;
  [[nodiscard]] Cost compute(LinkId link) const;
  void compute_all();

  const Scenario& scenario_;
  bool has_one_metric_;
  std::size_t known_changes_ = 0;
  std::size_t version_ = 0;
  /// The metrics of the links that have changed; 0 for one that is down.
  std::unordered_map<LinkId, std::uint64_t> changed_;
  /// By link. Empty while all cost kUnit.
  std::vector<Cost> costs_;
};

}  // namespace litebed::srouter
