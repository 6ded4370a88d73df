#pragma once

#include "models/optimize/placement_problem.hpp"

namespace litebed::models {

/// Placements for when the integer program is too large or too slow: one cache after the other takes the
/// objects that add most for their room, given what the rest hold.
class LocalSearch {
 public:
  using Clock = std::chrono::steady_clock;

  /// An object has at most `copies`.
  LocalSearch(const PlacementProblem& problem, std::uint64_t copies);

  /// Until no cache gains, or until the deadline once each has had a turn.
  [[nodiscard]] CachePlacement improved(CachePlacement placement, Clock::time_point deadline) const;
  /// No placement has more utility than these holdings plus all that each cache could add to them.
  [[nodiscard]] double bound(const CachePlacement& placement) const;

 private:
  /// By object.
  using Holders = std::vector<std::vector<RouterId>>;

  [[nodiscard]] Holders holders_of(const CachePlacement& placement) const;
  /// By object, what a copy at this router would add.
  [[nodiscard]] std::vector<double> gains(RouterId router, const Holders& holders) const;
  /// The objects that have a gain, those with most for their room first.
  [[nodiscard]] std::vector<ObjectId> ranked(RouterId router, const std::vector<double>& gains) const;
  /// Returns whether the cache has changed.
  bool refill(RouterId router, std::set<ObjectId>& held, Holders& holders) const;

  const PlacementProblem& problem_;
  std::uint64_t copies_;
  /// By want, and then by router.
  Matrix values_;
};

}  // namespace litebed::models
