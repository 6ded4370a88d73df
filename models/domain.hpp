// G. Domingues et al., "Search and Placement in Tiered Cache Networks", 4.
#pragma once

#include "models/cache_network.hpp"

namespace litebed::models {

/// What becomes of a request that enters a domain.
struct WalkOutcome {
  /// The chance that nothing is found.
  double misses;
  /// The mean time of the search, in seconds.
  double seconds;
};

/// Routers with reinforced counters that are all linked, and search among each other. A router without a walk
/// is a domain of its own.
struct Domain {
  std::vector<RouterId> routers;
  double threshold = 0;
  double hop_rate = 1;
  bool stateful = false;
  /// By object.
  std::vector<double> decay_rates{};
  std::vector<double> time_limits{};

  /// Equation 1, for the rate at which the object's requests enter each router.
  [[nodiscard]] double occupancy(ObjectId object, double rate) const;
  /// Equations 7, 10 and 16. A stateful walk ends early once it has been everywhere, as the handler's does.
  [[nodiscard]] WalkOutcome walk(double held, double time_limit) const;
};

/// Throws Unfit unless every cache is in such a domain.
std::vector<Domain> domains_of(const CacheNetwork& network);

}  // namespace litebed::models
