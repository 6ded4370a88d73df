#pragma once

#include <algorithm>

#include "srouter/network/scenario.hpp"

namespace litebed::results {

/// Where a run's routers are: the partition of each router, and the host of each partition. Every partition
/// in `placement` has an entry in `hosts`.
struct Layout {
  srouter::Placement placement;
  /// By partition. Partitions that are threads of one machine have the same host.
  std::vector<std::string> hosts;
  /// Notices for the user about how the routers were placed.
  std::vector<std::string> notices{};
  /// The wall-clock time that choosing the layout took.
  Time planning{};

  /// Moves all routers of `partition` but those `staying` into a new last partition, on the same host.
  void split(srouter::PartitionId partition, const std::vector<RouterId>& staying) {
    std::replace(placement.begin(), placement.end(), partition,
                 static_cast<srouter::PartitionId>(hosts.size()));
    for (const RouterId router : staying) placement.at(router) = partition;
    hosts.push_back(hosts.at(partition));
  }
};

/// The notice for a run that has fewer partitions than the user asked for. `unit` is "threads" or "hosts".
inline std::string too_few_partitions_notice(std::size_t used, std::size_t wanted, const std::string& unit) {
  return "the run uses " + std::to_string(used) + " of " + std::to_string(wanted) + " " + unit +
         ": each needs a router, under the virtual clock routers that a link without delay joins stay "
         "together, and an oracle keeps all together";
}

}  // namespace litebed::results
