// One cache under independent requests.
#pragma once

#include <cmath>

#include "models/flows.hpp"

namespace litebed::models {

/// How likely an object is to be held, given x: its rate times the cache's characteristic time. This is Che's
/// approximation for LRU, and Rosensweig's for FIFO and random replacement (appendix A.2).
struct Occupancy {
  struct Value {
    double probability;
    /// Its derivative by the logarithm of x.
    double slope;
  };

  /// Whether a hit starts the object's time anew.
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

/// The search for the characteristic time at which a cache is full, by Newton's method. Feed it every object
/// with chances(), and then call improve().
class CharacteristicTime {
 public:
  /// Throws Unfit unless the policy is LRU, FIFO, random or TTL, and admission is by chance.
  CharacteristicTime(const CacheNetwork& network, RouterId router);

  void probabilities(ObjectSpan objects, std::span<const double> rates, std::span<double> found);
  /// Returns by what share of its capacity the cache was off. `damping` is from 0 to 1.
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

/// By object, the chance that a cache holds it, if it is alone with these rates. With `by_slots`, LRU is
/// approximated as by Dan and Towsley.
std::vector<double> single_cache_occupancy(const CacheNetwork& network, RouterId router,
                                           const std::vector<double>& rates, bool by_slots);

/// The same for static caches, as a mean over the random draws of their placement. Null for other caches.
std::vector<std::shared_ptr<const std::vector<double>>> static_occupancy(const CacheNetwork& network);

}  // namespace litebed::models
