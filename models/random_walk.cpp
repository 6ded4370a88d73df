#include "models/domain.hpp"
#include "models/prediction.hpp"

namespace litebed::models {
namespace {

/// The model `random-walk`: requests climb through tiers of domains toward the origin.
/// Source: G. Domingues et al., "Search and Placement in Tiered Cache Networks", 4.2.3.
///
/// For each object, and each Domain from the farthest to the nearest:
/// 1. The rate at which requests enter a router gives the probability that the router holds the object.
/// 2. That gives the probability that a walk finds no copy, and the walk's mean time.
/// 3. The requests that find none go on along the routes, and add to the rate of the next tier or of the
///    origin.
///
/// All routers of a domain must be equally far from the origin, and get requests at the same rate.
class TierModel {
 public:
  TierModel(const CacheNetwork& network, Prediction& prediction)
      : network_(network),
        prediction_(prediction),
        domains_(domains_of(network)),
        domain_of_(network.graph.routers()) {
    for (const Domain& domain : domains_) {
      for (const RouterId router : domain.routers) domain_of_[router] = &domain;
    }
  }

  void push(const Origin& origin) {
    // Farthest first, so that all that enters a domain is known when it is searched.
    std::vector<RouterId> order = origin.order;
    std::stable_sort(order.begin(), order.end(),
                     [&](RouterId a, RouterId b) { return origin.routes->hops(a) > origin.routes->hops(b); });
    for (const RouterId router : order) check_route(origin, router);
    for (const ObjectId object : origin.objects) {
      std::vector<double> rates(order.size());
      for (const RouterId router : order) {
        rates[router] = network_.demand(router, object);
        prediction_.flows.enter(network_, origin, router, object, rates[router]);
      }
      std::vector<bool> searched(domains_.size());
      for (const RouterId router : order) {
        if (const Domain* domain = domain_of_[router];
            domain != nullptr && !searched[static_cast<std::size_t>(domain - domains_.data())]) {
          searched[static_cast<std::size_t>(domain - domains_.data())] = true;
          search(*domain, object, rates);
        }
        const auto links = origin.routes->next(router);
        for (const srouter::LinkId link : links) {
          rates[network_.graph.to(link)] += rates[router] / static_cast<double>(links.size());
          prediction_.flows.cross(network_, link, object, rates[router] / static_cast<double>(links.size()));
        }
      }
      *prediction_.figures["custodian_requests_per_s"] += rates[origin.router];
    }
  }

 private:
  void check_route(const Origin& origin, RouterId router) const {
    const float hops = origin.routes->hops(router);
    for (const srouter::LinkId link : origin.routes->next(router)) {
      if (origin.routes->hops(network_.graph.to(link)) >= hops)
        throw UnsupportedJob("routing: the routes of a router differ too much in length");
    }
    if (const Domain* domain = domain_of_[router];
        domain != nullptr && origin.routes->hops(domain->routers.front()) != hops)
      throw_unsupported(network_.caches[router]->entry,
                        "the routers of its domain are not equally far from an origin");
  }

  /// Turns the rates that enter the domain's routers into those that leave them.
  void search(const Domain& domain, ObjectId object, std::vector<double>& rates) {
    const double rate = rates[domain.routers.front()];
    const double held = domain.occupancy(object, rate);
    const auto [misses, seconds] = domain.walk(held, domain.time_limits[object]);
    for (const RouterId router : domain.routers) {
      if (std::abs(rates[router] - rate) > 1e-6 * rate)
        throw_unsupported(network_.caches[router]->entry,
                          "requests do not enter all routers of its domain at the same rate");
      rates[router] = rate * misses;
      prediction_.flows.look_up(router, object, rate * (1 + seconds * domain.hop_rate), rate * (1 - misses));
      prediction_.flows.hold(network_, router, object, held);
      prediction_.flows.objects[object].hops += rate * seconds * domain.hop_rate;
      *prediction_.searching += rate * seconds;
      *prediction_.figures["insertions_per_s"] += held * std::max(0.0, domain.decay_rates[object] - rate);
    }
    prediction_.object_figures.push_back({domain.routers.front(), object, "occupancy", held});
    prediction_.object_figures.push_back({domain.routers.front(), object, "not_found", misses});
    prediction_.object_figures.push_back({domain.routers.front(), object, "search_ms", 1000 * seconds});
  }

  const CacheNetwork& network_;
  Prediction& prediction_;
  std::vector<Domain> domains_;
  std::vector<const Domain*> domain_of_;
};

}  // namespace

Prediction predict_random_walk(const CacheNetwork& network) {
  Prediction prediction{"random-walk",
                        Flows(network),
                        {"no cache changes during a search or a download",
                         "the requests that a domain passes up are Poisson, though they come in bursts while "
                         "it lacks an object"}};
  prediction.searching = 0;
  prediction.figures = {{"custodian_requests_per_s", 0}, {"insertions_per_s", 0}};
  TierModel tiers(network, prediction);
  for (const Origin& origin : network.origins) tiers.push(origin);
  return prediction;
}

}  // namespace litebed::models
