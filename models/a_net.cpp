// E. Rosensweig, "On the Analysis and Management of Cache Networks", 2.4.
#include "models/prediction.hpp"
#include "models/single_cache.hpp"

namespace litebed::models {
namespace {

constexpr int kMostRounds = 400;

Prediction conclude_a_net(const CacheNetwork& network, const char* model, const char* lru,
                          const Filter& filter, int rounds) {
  if (rounds == kMostRounds) throw Unfit("a-NET does not converge on this network");
  Prediction prediction{
      model,
      Flows(network),
      {"the misses of a cache are as independent as the clients' requests, which makes the hit ratio of a "
       "network too high",
       "downloads take no time", std::string("an LRU cache follows the approximation of ") + lru}};
  propagate(network, filter, &prediction.flows);
  return prediction;
}

void look_up_chances(const std::vector<double>& held, ObjectSpan objects, std::span<double> shares) {
  for (std::size_t index = 0; index < objects.size(); ++index) shares[index] = held[objects[index]];
}

}  // namespace

// A cache's whole state is its characteristic time, so no table of routers by objects is kept.
Prediction predict_a_net(const CacheNetwork& network) {
  network.expect_independent_requests();
  network.expect_no_search();
  const auto fixed = static_chances(network);
  std::vector<std::optional<CharacteristicTime>> times(network.graph.routers());
  for (RouterId router = 0; router < times.size(); ++router) {
    if (network.stores(router) && !fixed[router]) times[router].emplace(network, router);
  }
  const Filter filter = [&](RouterId router, ObjectSpan objects, std::span<const double> rates,
                            std::span<double> shares) {
    fixed[router] ? look_up_chances(*fixed[router], objects, shares)
                  : times[router]->chances(objects, rates, shares);
  };
  int rounds = 0;
  for (double error = 1; error > 1e-4 && rounds < kMostRounds; ++rounds) {
    propagate(network, filter);
    error = 0;
    for (auto& time : times) {
      if (time) error = std::max(error, time->improve(rounds < 40 ? 1 : 0.4));
    }
  }
  return conclude_a_net(network, "a-net", "Che", filter, rounds);
}

Prediction predict_dan_towsley(const CacheNetwork& network) {
  network.expect_independent_requests();
  network.expect_no_search();
  const std::size_t objects = network.objects.objects();
  const auto fixed = static_chances(network);
  std::uint64_t largest = 20;
  for (RouterId router = 0; router < fixed.size(); ++router) {
    if (network.stores(router))
      largest = std::max(largest, std::min<std::uint64_t>(objects, network.caches[router]->capacity.amount));
  }
  network.expect_at_most(4e8 / static_cast<double>(largest));
  Matrix arriving(fixed.size(), std::vector<double>(objects));
  Matrix held = arriving;
  const Filter filter = [&](RouterId router, ObjectSpan some, std::span<const double> rates,
                            std::span<double> shares) {
    for (std::size_t index = 0; index < some.size(); ++index) arriving[router][some[index]] = rates[index];
    look_up_chances(fixed[router] ? *fixed[router] : held[router], some, shares);
  };
  int rounds = 0;
  for (double change = 1; change > 1e-5 && rounds < kMostRounds; ++rounds) {
    propagate(network, filter);
    change = 0;
    for (RouterId router = 0; router < held.size(); ++router) {
      if (!network.stores(router) || fixed[router]) continue;
      const std::vector<double> next = lone_cache(network, router, arriving[router], true);
      for (std::size_t object = 0; object < objects; ++object) {
        change = std::max(change, std::abs(next[object] - held[router][object]));
        held[router][object] += (rounds < 40 ? 1 : 0.4) * (next[object] - held[router][object]);
      }
    }
  }
  return conclude_a_net(network, "dan-towsley", "Dan and Towsley", filter, rounds);
}

}  // namespace litebed::models
