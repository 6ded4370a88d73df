#pragma once

#include "models/cache_network.hpp"

namespace litebed::models {

/// The long-run traffic at each router, on each link and for each object. All but the `held` fields are
/// rates, in one common unit.
struct Flows {
  struct AtRouter {
    double lookups = 0;
    double hits = 0;
    /// The mean number of objects there, and the sum of their popularity.
    double held = 0;
    double popularity_held = 0;
  };
  struct OnLink {
    double requests = 0;
    /// The bytes of their responses, which cross the link in the other direction.
    double bytes = 0;
  };
  struct OfObject {
    double requests = 0;
    double hits = 0;
    double hops = 0;
  };

  explicit Flows(const CacheNetwork& network)
      : routers(network.graph.routers()), links(network.graph.links()), objects(network.objects.objects()) {}

  void enter(const CacheNetwork& network, const Origin& origin, RouterId client, ObjectId object,
             double rate) {
    objects[object].requests += rate;
    origin_footprint += rate * network.size(object) * origin.routes->hops(client);
  }
  void look_up(RouterId router, ObjectId object, double rate, double hits) {
    routers[router].lookups += rate;
    routers[router].hits += hits;
    objects[object].hits += hits;
  }
  void hold(const CacheNetwork& network, RouterId router, ObjectId object, double probability) {
    routers[router].held += probability;
    routers[router].popularity_held += probability * network.objects.popularity(object);
  }
  void cross(const CacheNetwork& network, srouter::LinkId link, ObjectId object, double rate) {
    links[link].requests += rate;
    links[link].bytes += rate * network.size(object);
    objects[object].hops += rate;
  }

  /// The request rate of all clients together.
  [[nodiscard]] double requests() const {
    double sum = 0;
    for (const OfObject& object : objects) sum += object.requests;
    return sum;
  }
  /// The rate of the requests that reach this origin.
  [[nodiscard]] double at_origin(const Origin& origin) const {
    double sum = 0;
    for (const ObjectId object : origin.objects) sum += objects[object].requests - objects[object].hits;
    return sum;
  }

  std::vector<AtRouter> routers;
  std::vector<OnLink> links;
  std::vector<OfObject> objects;
  /// Bytes times links, if there were no caches.
  double origin_footprint = 0;
};

using ObjectSpan = std::span<const ObjectId>;

/// Given the rates at which some objects' requests reach a cache, it writes the hit probability of each to
/// `shares`.
using HitFunction = std::function<void(RouterId router, ObjectSpan objects, std::span<const double> rates,
                                       std::span<double> shares)>;

/// By router and then by object.
using Matrix = std::vector<std::vector<double>>;

/// Pushes each object's requests from the clients to its origin, and adds them to `flows` if that is given.
/// `demand`, if given, replaces the clients' rates; a router without a client has an empty row in it.
void propagate(const CacheNetwork& network, const HitFunction& hit_function, Flows* flows = nullptr,
               const Matrix* demand = nullptr);

}  // namespace litebed::models
