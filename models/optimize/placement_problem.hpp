// What the optimal placements share: each client takes each object from the best cache that holds it.
#pragma once

#include <set>

#include "models/flows.hpp"
#include "models/optimize/output_job.hpp"

namespace litebed::models {

/// By router.
using CachePlacement = std::vector<std::set<ObjectId>>;

class PlacementProblem {
 public:
  struct Source {
    RouterId router;
    /// Of the client's route to it.
    double links;
    /// Of each byte that comes from there. It is above 0.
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
  /// An object's share of all bytes that are asked for, at this client.
  [[nodiscard]] double weight(RouterId client, ObjectId object) const {
    return network.demand(client, object) * network.size(object) / bytes_;
  }
  /// By client, the sum of weight x value.
  [[nodiscard]] std::map<RouterId, double> utilities(const CachePlacement& placement) const;
  /// Their sum.
  [[nodiscard]] double utility(const CachePlacement& placement) const;
  /// Whether the program over all copies is small enough to build.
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
