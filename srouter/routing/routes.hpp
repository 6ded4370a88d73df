#pragma once

#include <deque>
#include <map>
#include <mutex>

#include <litebed/hash.hpp>
#include <tsl/robin_map.h>

#include "srouter/routing/shortest_paths.hpp"

namespace litebed::srouter {

/// The route tables of one process. A table is computed when first needed, and shared by the threads for as
/// long as any of them keeps it. It is thread-safe.
class SharedRoutes {
 public:
  explicit SharedRoutes(const Scenario& scenario) : scenario_(scenario) {}

  /// `changes` is how many of the scenario's link changes the routes know of.
  std::shared_ptr<const RouteTable> table(std::size_t changes, RouterId destination);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  /// Not for static routes.
  std::shared_ptr<const ShortestPaths> paths(std::size_t changes);

 private:
  /// The routes between two link changes.
  struct Epoch {
    std::shared_ptr<const ShortestPaths> paths;
    std::map<RouterId, std::weak_ptr<const RouteTable>> tables;
  };

  /// The caller holds the mutex.
  Epoch& epoch_of(std::size_t changes);

  const Scenario& scenario_;
  std::mutex mutex_;
  std::map<std::size_t, Epoch> epochs_;
};

/// One partition's cache of route tables. A lookup in a cached table takes no lock. The tables stay within a
/// memory budget; the oldest is evicted first.
class Routes {
 public:
  static constexpr std::size_t kDefaultBudget = std::size_t{512} << 20;

  Routes(SharedRoutes& shared, RouterId routers, std::size_t budget = kDefaultBudget)
      : shared_(shared), budget_(budget), tables_(routers) {}

  /// Valid until the next call.
  const RouteTable& to(RouterId destination) {
    const RouteTable* table = tables_[destination];
    return table != nullptr ? *table : fetch(destination);
  }

  /// The entry for `from` in to(destination), valid until the next call. If every router sends to those near
  /// it, a large network's tables would not fit in memory, so this uses NearRoutes where it can.
  Route between(RouterId from, RouterId destination) {
    const RouteTable* table = tables_[destination];
    return table != nullptr ? Route{table->next(from), table->hops(from)} : search(from, destination);
  }

  /// The origin that a client at `from` asks: the nearest that it can reach, else the first. Ties in the
  /// metric go to fewer links, and all others to the origin that is listed first.
  RouterId nearest_origin(RouterId from, ObjectId object) {
    const Scenario& scenario = shared_.scenario();
    const auto origins = scenario.objects.origins_of(object);
    return origins.size() == 1 ? origins.front()
                               : nearest(from, origins, scenario.routing.nearest_by == NearestBy::metric);
  }
  RouterId nearest(RouterId from, std::span<const RouterId> candidates, bool by_metric);

  /// Whether `router` is on the route from `from` to `destination`; with multipath, on any of them.
  bool passes(RouterId from, RouterId destination, RouterId router);

  /// From now on, routes know of the first `changes` link changes.
  void converge(std::size_t changes);
  [[nodiscard]] std::size_t known_changes() const { return changes_; }

  [[nodiscard]] std::size_t memory() const { return memory_; }

 private:
  const RouteTable& fetch(RouterId destination);
  Route search(RouterId from, RouterId destination);
  void forget_oldest();

  SharedRoutes& shared_;
  std::size_t budget_;
  std::size_t memory_ = 0;
  std::size_t changes_ = 0;
  /// By destination.
  tsl::robin_map<RouterId, std::unique_ptr<NearRoutes>, IdHash> near_;
  std::size_t near_memory_ = 0;
  /// Kept by passes() from call to call, to avoid allocations.
  std::vector<RouterId> reached_;
  std::vector<bool> is_reached_;
  std::vector<const RouteTable*> tables_;
  std::deque<std::pair<RouterId, std::shared_ptr<const RouteTable>>> kept_;
};

}  // namespace litebed::srouter
