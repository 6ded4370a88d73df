// The model `static`: the mean path length with static caches.
// Source: B. Jin et al., "On the Delay Scaling Laws of Cache Networks", 3 and 4.1.
//
// 1. For each cache, compute the probability that its placement includes each object.
// 2. Push the request rates along the routes, as a-NET does. Each cache serves that share of what reaches it.
// 3. Report the mean number of caches visited, and the paper's lower bound on it.
#include <numeric>

#include "models/prediction.hpp"
#include "models/single_cache.hpp"
#include "results/run/run_tables.hpp"

namespace litebed::models {
namespace {

double mean_links_to_origins(const CacheNetwork& network) {
  const std::vector<RouterId>& clients = network.experiment.scenario.workload->clients;
  double sum = 0;
  for (const Origin& origin : network.origins) {
    for (const RouterId client : clients) sum += origin.routes->hops(client);
  }
  return sum / static_cast<double>(network.origins.size() * clients.size());
}

/// The probability that each object is among `draws` weighted draws without replacement. Such draws are the
/// first arrivals of exponential times with the weights as rates. Taking the moment of the last arrival as
/// fixed gives 1 - exp(-weight x moment). A single draw is computed exactly.
std::vector<double> occupancy_after_draws(std::vector<double> weights, double draws) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  const auto held_by = [&](double moment) {
    double held = 0;
    for (const double weight : weights) held -= std::expm1(-weight / sum * moment);
    return held;
  };
  double moment = draws;
  for (double factor = 1e100; factor > 1 + 1e-10; factor = std::sqrt(factor)) {
    if (held_by(moment * factor) <= draws) moment *= factor;
  }
  for (double& weight : weights) weight = draws == 1 ? weight / sum : -std::expm1(-weight / sum * moment);
  return weights;
}

std::vector<double> occupancy_of(const CacheNetwork& network, const CacheSettings& cache,
                                 const std::vector<std::uint32_t>& ranks) {
  std::vector<double> probabilities(ranks.size());
  const std::string placement =
      cache.policy_keys.find("placement") ? cache.policy_keys["placement"].text() : "initial";
  for (const ObjectId object : cache.initial) probabilities[object] = 1;
  if (placement == "initial") return probabilities;
  if (cache.capacity.in_bytes || !cache.initial.empty())
    throw_unsupported(cache.entry,
                      "the model's placements are for equal objects, and for caches with no initial ones");
  const auto room = static_cast<double>(cache.capacity.amount);
  const auto cut = cache.policy_keys.find("cut");
  const double pool = placement == "most_popular" ? room
                      : placement != "tpp_c"      ? HUGE_VAL
                      : cut                       ? cut->number()
                            : std::round(std::max(1.0, mean_links_to_origins(network)) * room);
  const double power = placement == "ppp" ? 1 : placement.starts_with("tpp") ? 0.5 : 0;
  for (ObjectId object = 0; object < ranks.size(); ++object)
    probabilities[object] = ranks[object] <= pool ? std::pow(network.objects.popularity(object), power) : 0;
  if (placement == "most_popular") return probabilities;
  return occupancy_after_draws(std::move(probabilities), room);
}

/// The paper's lower bound LBND: as if each route held the objects in order of popularity, in caches as large
/// as the largest.
std::optional<double> least_delay(const CacheNetwork& network) {
  if (!network.equal_sizes || network.experiment.scenario.routing.multipath) return std::nullopt;
  double room = 0;
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    if (network.stores(router))
      room = std::max(room, static_cast<double>(network.caches[router]->capacity.amount));
  }
  const std::vector<std::uint32_t> ranks = results::popularity_ranks(network.objects);
  double visits = 0;
  double requests = 0;
  for (const Origin& origin : network.origins) {
    for (const RouterId client : network.experiment.scenario.workload->clients) {
      for (const ObjectId object : origin.objects) {
        requests += network.demand(client, object);
        visits += network.demand(client, object) *
                  std::min(std::ceil(ranks[object] / room), origin.routes->hops(client) + 1.0);
      }
    }
  }
  return visits / requests;
}

}  // namespace

std::vector<std::shared_ptr<const std::vector<double>>> static_occupancy(const CacheNetwork& network) {
  std::vector<std::shared_ptr<const std::vector<double>>> by_router(network.graph.routers());
  std::map<std::pair<std::string, std::uint64_t>, std::shared_ptr<const std::vector<double>>> known;
  const std::vector<std::uint32_t> ranks = results::popularity_ranks(network.objects);
  for (RouterId router = 0; router < by_router.size(); ++router) {
    if (!network.stores(router) || network.caches[router]->policy != "static") continue;
    const CacheSettings& cache = *network.caches[router];
    if (cache.admission == "move_copy_down")
      throw_unsupported(cache.entry, "move_copy_down empties a static cache");
    auto& probabilities = known[{cache.entry.place(), cache.capacity.amount}];
    if (!probabilities)
      probabilities = std::make_shared<std::vector<double>>(occupancy_of(network, cache, ranks));
    by_router[router] = probabilities;
  }
  return by_router;
}

Prediction predict_static(const CacheNetwork& network) {
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    if (network.stores(router) && network.caches[router]->policy != "static")
      throw_unsupported(network.caches[router]->entry, "its policy is not static");
  }
  Prediction prediction = predict_a_net(network);
  prediction.model = "static";
  prediction.assumptions = {
      "each cache draws its objects by itself; the answer is the mean over all draws, of which a run has "
      "one"};
  double hops = 0;
  double requests = 0;
  for (const Flows::OfObject& object : prediction.flows.objects) {
    hops += object.hops;
    requests += object.requests;
  }
  prediction.figures = {{"caches_visited", 1 + hops / requests},
                        {"caches_visited_lower_bound", least_delay(network)}};
  return prediction;
}

}  // namespace litebed::models
