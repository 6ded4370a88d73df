#pragma once

#include <set>

#include "models/flows.hpp"
#include "models/optimize/output_job.hpp"

namespace litebed::models {

/// By router, the objects in its cache.
using CachePlacement = std::vector<std::set<ObjectId>>;

/// The problem behind the goals `placement`, `dynamic` and `nash`: which objects to put in which caches, if
/// each client fetches each object from the most valuable cache in its reach that has it. A client's utility
/// is the sum over objects of their share of all requested bytes, times the value of that cache. The origin's
/// value is 0.
class PlacementProblem {
 public:
  /// A cache that a client can fetch from.
  struct Source {
    RouterId router;
    /// The length of the client's route to it.
    double links;
    /// The value of each byte fetched from it. Always above 0.
    double value;
  };

  /// A client's demand for the objects of one origin.
  struct ClientDemand {
    RouterId client;
    const Origin* origin;
    /// Best first.
    std::vector<Source> sources;
  };

  /// A client reaches the caches within `radius` links of itself or, with `along_route`, of any router on its
  /// route to the origin. `value_of` takes the links to the cache and to the origin.
  PlacementProblem(const CacheNetwork& source, std::uint64_t radius, bool along_route,
                   const std::function<double(double, double)>& value_of);

  /// Null if the object comes from its origin.
  [[nodiscard]] static const Source* source_for(const ClientDemand& demand, ObjectId object,
                                                const CachePlacement& placement);
  /// The share of all requested bytes that is this client's demand for this object.
  [[nodiscard]] double weight(RouterId client, ObjectId object) const {
    return network.demand(client, object) * network.size(object) / bytes_;
  }
  /// By client, the sum of weight x value.
  [[nodiscard]] std::map<RouterId, double> utilities(const CachePlacement& placement) const;
  /// The sum over all clients.
  [[nodiscard]] double utility(const CachePlacement& placement) const;
  /// Whether the integer program over all possible copies is small enough to build.
  [[nodiscard]] bool fits_solver() const;
  /// Hit ratios, footprint_reduction and coupling_factor, in the long run.
  [[nodiscard]] Json describe(const CachePlacement& placement) const;
  /// Entries for `routers`, with static caches and a directory at each client.
  [[nodiscard]] Json entries(const OutputJob& output, const CachePlacement& placement) const;

  const CacheNetwork& network;
  std::vector<ClientDemand> demands;

 private:
  double bytes_ = 0;
};

}  // namespace litebed::models
