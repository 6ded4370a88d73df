// Models of one cache under independent requests. They compute an object's occupancy: the probability that it
// is cached, which is also its hit probability.
#pragma once

#include <cmath>

#include "models/flows.hpp"

namespace litebed::models {

/// An object's occupancy as a function of x: its request rate times the cache's characteristic time. This is
/// Che's approximation for LRU, and Rosensweig's for FIFO and random replacement (appendix A.2).
struct Occupancy {
  struct Value {
    double probability;
    /// Its derivative by the logarithm of x.
    double slope;
  };

  /// Whether a hit restarts the object's time in the cache, as in LRU.
  bool renews;
  double admit_probability;

  [[nodiscard]] Value operator()(double x) const {
    if (!renews) {
      const double probability = 1 - 1 / (1 + admit_probability * x);
      return {probability, probability * (1 - probability)};
    }
    if (x > 700) return {admit_probability > 0 ? 1.0 : 0.0, 0};
    // Most objects are rare, and for them the series is quicker.
    const double seen = x < 0.02 ? x * (1 - x * (1.0 / 2 - x * (1.0 / 6 - x / 24))) : 1 - std::exp(-x);
    if (admit_probability == 1) return {seen, x * (1 - seen)};
    const double all = std::max(1e-300, 1 - seen + admit_probability * seen);
    return {admit_probability * seen / all, admit_probability * x * (1 - seen) / (all * all)};
  }
};

/// Finds a cache's characteristic time: how long an object stays cached if no hit renews it.
///
/// 1. Pass every object's rate to probabilities(), which returns the occupancies at the current time and sums
///    their space.
/// 2. Call improve(), which takes one step of Newton's method toward the time at which that sum equals the
///    capacity.
/// 3. Repeat until the error is small.
class CharacteristicTime {
 public:
  /// Throws UnsupportedJob unless the policy is LRU, FIFO, random or TTL, with a fixed admission probability.
  CharacteristicTime(const CacheNetwork& network, RouterId router);

  void probabilities(ObjectSpan objects, std::span<const double> rates, std::span<double> found);
  /// Returns the error before the step, as a share of the capacity. `damping`, from 0 to 1, shortens the
  /// step.
  double improve(double damping = 1);

 private:
  const CacheNetwork* network_;
  RouterId router_;
  Occupancy occupancy_{};
  double capacity_;
  /// A TTL cache never keeps an object longer.
  double longest_ = 1e200;
  double time_ = 0;
  /// Sums over the objects since the last step.
  double filled_ = 0;
  double slope_ = 0;
  double wanted_ = 0;
  double traffic_ = 0;
};

/// By object, its occupancy in a router's cache at these request rates. With `by_slots`, LRU follows Dan and
/// Towsley's approximation instead of Che's.
std::vector<double> single_cache_occupancy(const CacheNetwork& network, RouterId router,
                                           const std::vector<double>& rates, bool by_slots);

/// By router, the occupancies of a static cache, averaged over the random draws of its placement. Null for
/// other caches.
std::vector<std::shared_ptr<const std::vector<double>>> static_occupancy(const CacheNetwork& network);

}  // namespace litebed::models
