#pragma once

#include "models/optimize/placement_problem.hpp"

namespace litebed::models {

/// A heuristic for a PlacementProblem whose integer program is too large or too slow.
///
/// 1. Take one cache, and compute how much utility each object would add there, given the other caches'
///    contents.
/// 2. Fill it greedily by added utility per unit of space, and keep the result if it beats the old contents.
/// 3. Go round all caches until none improves.
///
/// The total utility never falls.
class LocalSearch {
 public:
  using Clock = std::chrono::steady_clock;

  /// An object gets at most `copies` copies.
  LocalSearch(const PlacementProblem& problem, std::uint64_t copies);

  /// Runs until no cache improves, or until the first full round that ends after the deadline.
  [[nodiscard]] CachePlacement improved(CachePlacement placement, Clock::time_point deadline) const;
  /// An upper bound on any placement's utility: that of this one, plus the most that each cache could add to
  /// it.
  [[nodiscard]] double bound(const CachePlacement& placement) const;

 private:
  /// By object, the routers that cache it.
  using Holders = std::vector<std::vector<RouterId>>;

  [[nodiscard]] Holders holders_of(const CachePlacement& placement) const;
  /// By object, what a copy at this router would add.
  [[nodiscard]] std::vector<double> gains(RouterId router, const Holders& holders) const;
  /// The objects with a gain, by falling gain per unit of space.
  [[nodiscard]] std::vector<ObjectId> ranked(RouterId router, const std::vector<double>& gains) const;
  /// Returns whether the cache has changed.
  bool refill(RouterId router, std::set<ObjectId>& held, Holders& holders) const;

  const PlacementProblem& problem_;
  std::uint64_t copies_;
  /// The value of each source, by ClientDemand and then by router.
  Matrix values_;
};

}  // namespace litebed::models
