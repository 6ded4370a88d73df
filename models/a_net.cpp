// a-NET, an approximation for a network of caches.
// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", 2.4.
//
// From the clients' request rates and the routes, it computes each cache's hit probability for each object:
// 1. Start with empty caches, apart from static ones.
// 2. Push the request rates along the routes. Each cache passes on the share that it misses.
// 3. Update each cache as if it were alone, and got independent requests at its arrival rates.
// 4. Repeat from 2 until nothing changes. After 40 rounds the updates are damped, to stop oscillation.
//
// Streams of misses are not really independent, so it overestimates a network's hit ratio.
#include "models/prediction.hpp"
#include "models/single_cache.hpp"

namespace litebed::models {
namespace {

constexpr int kMaxRounds = 400;

Prediction finish_a_net(const CacheNetwork& network, const char* model, const char* lru,
                        const HitFunction& hit_function, int rounds) {
  if (rounds == kMaxRounds) throw UnsupportedJob("a-NET does not converge on this network");
  Prediction prediction{
      model,
      Flows(network),
      {"the misses of a cache are as independent as the clients' requests, which makes the hit ratio of a "
       "network too high",
       "downloads take no time", std::string("an LRU cache follows the approximation of ") + lru}};
  propagate(network, hit_function, &prediction.flows);
  return prediction;
}

void look_up_occupancy(const std::vector<double>& held, ObjectSpan objects, std::span<double> shares) {
  for (std::size_t index = 0; index < objects.size(); ++index) shares[index] = held[objects[index]];
}

}  // namespace

// A cache's whole state is its characteristic time, so no table of routers by objects is kept.
Prediction predict_a_net(const CacheNetwork& network) {
  network.expect_independent_requests();
  network.expect_no_search();
  const auto fixed = static_occupancy(network);
  std::vector<std::optional<CharacteristicTime>> times(network.graph.routers());
  for (RouterId router = 0; router < times.size(); ++router) {
    if (network.stores(router) && !fixed[router]) times[router].emplace(network, router);
  }
  const HitFunction hit_function = [&](RouterId router, ObjectSpan objects, std::span<const double> rates,
                                       std::span<double> shares) {
    fixed[router] ? look_up_occupancy(*fixed[router], objects, shares)
                  : times[router]->probabilities(objects, rates, shares);
  };
  int rounds = 0;
  for (double error = 1; error > 1e-4 && rounds < kMaxRounds; ++rounds) {
    propagate(network, hit_function);
    error = 0;
    for (auto& time : times) {
      if (time) error = std::max(error, time->improve(rounds < 40 ? 1 : 0.4));
    }
  }
  return finish_a_net(network, "a-net", "Che", hit_function, rounds);
}

Prediction predict_dan_towsley(const CacheNetwork& network) {
  network.expect_independent_requests();
  network.expect_no_search();
  const std::size_t objects = network.objects.objects();
  const auto fixed = static_occupancy(network);
  std::uint64_t largest = 20;
  for (RouterId router = 0; router < fixed.size(); ++router) {
    if (network.stores(router))
      largest = std::max(largest, std::min<std::uint64_t>(objects, network.caches[router]->capacity.amount));
  }
  network.expect_at_most(4e8 / static_cast<double>(largest));
  Matrix arriving(fixed.size(), std::vector<double>(objects));
  Matrix held = arriving;
  const HitFunction hit_function = [&](RouterId router, ObjectSpan some, std::span<const double> rates,
                                       std::span<double> shares) {
    for (std::size_t index = 0; index < some.size(); ++index) arriving[router][some[index]] = rates[index];
    look_up_occupancy(fixed[router] ? *fixed[router] : held[router], some, shares);
  };
  int rounds = 0;
  for (double change = 1; change > 1e-5 && rounds < kMaxRounds; ++rounds) {
    propagate(network, hit_function);
    change = 0;
    for (RouterId router = 0; router < held.size(); ++router) {
      if (!network.stores(router) || fixed[router]) continue;
      const std::vector<double> next = single_cache_occupancy(network, router, arriving[router], true);
      for (std::size_t object = 0; object < objects; ++object) {
        change = std::max(change, std::abs(next[object] - held[router][object]));
        held[router][object] += (rounds < 40 ? 1 : 0.4) * (next[object] - held[router][object]);
      }
    }
  }
  return finish_a_net(network, "dan-towsley", "Dan and Towsley", hit_function, rounds);
}

}  // namespace litebed::models
