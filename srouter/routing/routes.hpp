#pragma once

#include <deque>
#include <mutex>

#include "srouter/routing/own_routes.hpp"
#include "srouter/routing/shortest_paths.hpp"

namespace litebed::srouter {

/// The route tables of one process. A table is computed when first needed, and shared by the threads for as
/// long as any of them keeps it. It is thread-safe.
class SharedRoutes {
 public:
  explicit SharedRoutes(const Scenario& scenario) : scenario_(scenario) {}

  /// For the network before any link has changed.
  std::shared_ptr<const RouteTable> table(RouterId destination);
  /// For the network as it is under `costs`. If no thread has that table, `paths` computes it.
  std::shared_ptr<const RouteTable> table(RouterId destination, const LinkCosts& costs, ShortestPaths& paths);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }

 private:
  struct Entry {
    std::size_t version = 0;
    std::weak_ptr<const RouteTable> table;
  };

  const Scenario& scenario_;
  std::mutex mutex_;
  /// By destination, the table that was computed last.
  std::unordered_map<RouterId, Entry> tables_;
  std::once_flag has_first_costs_;
  std::optional<LinkCosts> first_costs_;
};

/// One partition's routes, which are computed as far as they are asked for. A lookup takes no lock.
///
/// A route is first found by a search between its two ends. Once the searches for a destination have cost as
/// much as its whole table would, it gets that table. A link change discards what the searches have found,
/// and those tables that it alters. All stays within a memory budget, and the oldest table is evicted first.
/// None of this affects which route is taken.
class Routes {
 public:
  static constexpr std::size_t kDefaultBudget = std::size_t{512} << 20;

  /// How many links a destination's searches follow before it gets a table. A step of a search takes about
  /// twice as long as one for a table.
  static std::size_t work_of_table(const Graph& graph) { return graph.links() / 2; }

  /// How many tables are worth computing before the run, since they are small or the requests many.
  static std::size_t tables_to_prepare(const Scenario& scenario);

  explicit Routes(SharedRoutes& shared, std::size_t budget = kDefaultBudget);

  /// Valid until the next call.
  [[gnu::always_inline]] Route between(RouterId from, RouterId destination) {
    const RouteTable* table = tables_[destination];
    return table != nullptr ? Route{table->next(from), table->hops(from)} : search(from, destination);
  }

  /// The length of that route in the routing's metric, to compare with other routes'.
  double length(RouterId from, RouterId destination);

  /// The origin that a client at `from` asks: the nearest that it can reach, else the first. Ties in the
  /// metric go to fewer links, and all others to the origin that is listed first.
  RouterId nearest_origin(RouterId from, ObjectId object) {
    const auto origins = scenario_.objects.origins_of(object);
    return origins.size() == 1 ? origins.front()
                               : nearest(from, origins, scenario_.routing.nearest_by == NearestBy::metric);
  }
  /// The same for a local client, which under RoutingSettings::by_routers prefers the origins that its router
  /// has a route to.
  RouterId origin_for_client(RouterId client, ObjectId object) {
    const auto origins = scenario_.objects.origins_of(object);
    if (origins.size() == 1) return origins.front();
    return scenario_.routing.by_routers ? nearest_routed(client, object) : nearest_origin(client, object);
  }
  RouterId nearest(RouterId from, std::span<const RouterId> candidates, bool by_metric);

  /// Whether `router` is on the route from `from` to `destination`; with multipath, on any of them.
  bool passes(RouterId from, RouterId destination, RouterId router);

  OwnRoutes& own() { return own_; }
  [[nodiscard]] const LinkCosts& costs() const { return costs_; }

  /// Gets the destination's whole table now, unless the partition has it.
  void prepare(RouterId destination);

  /// Gives the memory of all routes back to the system. They are computed again if they are asked for.
  void forget_all();

  /// From now on, routes know of the first `changes` link changes.
  void converge(std::size_t changes);
  /// Call it when the scenario has got further link changes.
  void review_changes() {
    if (costs_.review_changes()) forget_all();
  }
  [[nodiscard]] std::size_t known_changes() const { return costs_.known_changes(); }

  [[nodiscard]] bool has_table(RouterId destination) const { return tables_[destination] != nullptr; }
  /// Null if there is none, and for kNoRouter.
  [[nodiscard]] const RouteTable* table_if_kept(RouterId destination) const {
    return destination < tables_.size() ? tables_[destination] : nullptr;
  }
  [[nodiscard]] std::size_t memory() const { return table_memory_ + partial_.memory(); }

 private:
  using KeptTable = std::pair<RouterId, std::shared_ptr<const RouteTable>>;

  [[gnu::noinline]] Route search(RouterId from, RouterId destination);
  RouterId nearest_routed(RouterId client, ObjectId object);
  void forget(const KeptTable& kept);

  SharedRoutes& shared_;
  const Scenario& scenario_;
  std::size_t budget_;
  LinkCosts costs_{scenario_};
  ShortestPaths paths_{scenario_, costs_};
  /// By destination; null unless it is in `kept_`.
  std::vector<const RouteTable*> tables_;
  std::deque<KeptTable> kept_;
  std::size_t table_memory_ = 0;
  PartialRoutes partial_;
  /// By destination, the work of its searches since it last got a table.
  tsl::robin_map<RouterId, std::size_t, IdHash> work_;
  OwnRoutes own_;
  /// Kept from call to call, to avoid allocations.
  std::vector<RouterId> reached_;
  std::vector<bool> is_reached_;
};

}  // namespace litebed::srouter
