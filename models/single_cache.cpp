#include "models/single_cache.hpp"

#include <numeric>

namespace litebed::models {
namespace {

/// Dan and Towsley's approximation of LRU. It fills the list's positions from the most recent on. Each holds
/// an object in proportion to its rate times the probability that it is in no earlier position.
std::vector<double> dan_towsley(const std::vector<double>& rates, std::uint64_t capacity) {
  std::vector<double> held(rates.size());
  if (std::cmp_less_equal(std::count_if(rates.begin(), rates.end(), [](double rate) { return rate > 0; }),
                          capacity)) {
    std::transform(rates.begin(), rates.end(), held.begin(), [](double rate) { return rate > 0 ? 1 : 0; });
    return held;
  }
  for (std::uint64_t slot = 0; slot < capacity; ++slot) {
    double sum = 0;
    for (std::size_t object = 0; object < rates.size(); ++object) sum += rates[object] * (1 - held[object]);
    for (std::size_t object = 0; object < rates.size() && sum > 0; ++object)
      held[object] = std::min(1.0, held[object] + rates[object] * (1 - held[object]) / sum);
  }
  return held;
}

}  // namespace

CharacteristicTime::CharacteristicTime(const CacheNetwork& network, RouterId router)
    : network_(&network),
      router_(router),
      capacity_(static_cast<double>(network.caches[router]->capacity.amount)) {
  const CacheSettings& cache = *network.caches[router];
  if (!cache.admit_probability)
    throw_unsupported(cache.entry, "the model does not cover the admission policy " + cache.admission);
  occupancy_ = {cache.policy == "lru", *cache.admit_probability};
  if (cache.policy == "ttl") {
    longest_ = to_seconds(cache.policy_keys["ttl"].time());
    occupancy_.renews = cache.policy_keys.find("renew") && cache.policy_keys["renew"].boolean();
  } else if (cache.policy != "lru" && cache.policy != "fifo" && cache.policy != "random") {
    throw_unsupported(cache.entry, "the model does not cover the policy " + cache.policy);
  }
  if (*cache.admit_probability == 0 && !cache.initial.empty())
    throw_unsupported(cache.entry, "it admits nothing, so its policy should be static");
}

void CharacteristicTime::probabilities(ObjectSpan objects, std::span<const double> rates,
                                       std::span<double> found) {
  const bool in_bytes = network_->caches[router_]->capacity.in_bytes;
  for (std::size_t index = 0; index < objects.size(); ++index) {
    const double room = in_bytes ? network_->size(objects[index]) : 1;
    found[index] = 0;
    if (rates[index] <= 0 || room > capacity_) continue;
    const auto [probability, slope] = occupancy_(rates[index] * time_);
    found[index] = probability;
    filled_ += room * probability;
    slope_ += room * slope;
    wanted_ += room;
    traffic_ += room * rates[index];
  }
}

double CharacteristicTime::improve(double damping) {
  constexpr double kLongestStep = 3;
  const double filled = std::exchange(filled_, 0);
  const double slope = std::exchange(slope_, 0);
  const double wanted = std::exchange(wanted_, 0);
  const double traffic = std::exchange(traffic_, 0);
  if (wanted == 0 || occupancy_.admit_probability == 0) return 0;
  if (wanted <= capacity_) return std::exchange(time_, longest_) == longest_ ? 0 : 1;
  if (time_ == longest_ && filled <= capacity_) return 0;
  if (filled == 0 || time_ == longest_) {
    time_ = std::min(longest_ / 2, capacity_ / traffic);
    return 1;
  }
  const double step = std::log(capacity_ / filled) * filled / std::max(slope, 1e-300);
  time_ = std::min(longest_, time_ * std::exp(damping * std::clamp(step, -kLongestStep, kLongestStep)));
  return std::abs(filled / capacity_ - 1);
}

std::vector<double> single_cache_occupancy(const CacheNetwork& network, RouterId router,
                                           const std::vector<double>& rates, bool by_slots) {
  const CacheSettings& cache = *network.caches[router];
  if (by_slots && cache.policy == "lru") {
    if (cache.capacity.in_bytes || cache.admit_probability != 1)
      throw_unsupported(cache.entry, "Dan and Towsley's model is for equal objects that are all admitted");
    return dan_towsley(rates, cache.capacity.amount);
  }
  std::vector<ObjectId> objects(rates.size());
  std::iota(objects.begin(), objects.end(), 0);
  std::vector<double> held(rates.size());
  CharacteristicTime time(network, router);
  for (int step = 0; step < 300; ++step) {
    time.probabilities(objects, rates, held);
    if (time.improve(step < 30 ? 1 : 0.5) < 1e-8) return held;
  }
  throw_unsupported(cache.entry, "no characteristic time was found for this cache");
}

}  // namespace litebed::models
