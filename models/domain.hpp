// The model of one domain that is searched by random walks.
// Source: G. Domingues et al., "Search and Placement in Tiered Cache Networks", 4.
#pragma once

#include "models/cache_network.hpp"

namespace litebed::models {

/// The result of the search for a request that enters a domain.
struct WalkOutcome {
  /// The probability that no copy is found.
  double misses;
  /// The mean time of the search, in seconds.
  double seconds;
};

/// A group of identical routers with reinforced counters, all linked with each other, among which requests
/// walk. A router without random_walk is a domain of its own.
struct Domain {
  std::vector<RouterId> routers;
  double threshold = 0;
  double hop_rate = 1;
  bool stateful = false;
  /// By object.
  std::vector<double> decay_rates{};
  std::vector<double> time_limits{};

  /// The probability that a router holds the object, if its requests enter each router at `rate` (equation
  /// 1).
  [[nodiscard]] double occupancy(ObjectId object, double rate) const;
  /// The outcome of a walk for an object that each router holds with probability `held` (equations 7, 10 and
  /// 16). A stateful walk ends early once it has visited every router, as the handler's does.
  [[nodiscard]] WalkOutcome walk(double held, double time_limit) const;
};

/// Throws UnsupportedJob unless every cache is in such a domain.
std::vector<Domain> domains_of(const CacheNetwork& network);

}  // namespace litebed::models
