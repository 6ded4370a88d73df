// Which router on each path from an origin to a client restores which share of that path's repeated objects,
// in the manner of SmartRE as L. Wang outlines it in "Content, Topology and Cooperation in In-network
// Caching", 4.4.
#include <fmt/format.h>

#include "models/linear_program.hpp"
#include "models/optimize/goals.hpp"

namespace litebed::models {
namespace {

struct PathShare {
  const Basin* basin;
  RouterId client;
  RouterId router;
  /// Of the path's objects, and the bytes that all of them would need.
  double share;
  double distinct;
};

struct Manifest {
  double window = 0;
  double reduction = -1;
  std::vector<PathShare> shares{};
};

double bytes_at(const CacheNetwork& network, RouterId router) {
  const auto [amount, in_bytes] = network.caches[router]->capacity;
  return static_cast<double>(amount) * (in_bytes ? 1 : network.size(0));
}

/// A path's profile is what it carries in a window of time: how many bytes are distinct, and how many repeat.
Manifest plan_for(const CacheNetwork& network, double window, Time time_limit) {
  LinearProgram program;
  for (RouterId router = 0; router < network.graph.routers(); ++router) program.add_row(-HUGE_VAL, 1);
  Manifest manifest{window};
  double footprint = 0;
  for (const Basin& basin : network.basins) {
    for (const RouterId client : network.experiment.scenario.workload->clients) {
      double distinct = 0;
      double repeated = 0;
      for (const ObjectId object : basin.objects) {
        const double rate = network.demand(client, object);
        distinct -= network.size(object) * std::expm1(-rate * window);
        repeated -= rate * network.size(object) * std::expm1(-rate * window);
        footprint += rate * network.size(object) * basin.routes->hops(client);
      }
      const int once = program.add_row(-HUGE_VAL, 1);
      for (const RouterId router : network.route(client, basin)) {
        if (!network.stores(router) || router == basin.origin || repeated == 0) continue;
        const int column =
            program.add_column(LinearProgram::Range::fraction, repeated * basin.routes->hops(router));
        program.set(once, column, 1);
        program.set(static_cast<int>(router), column, distinct / bytes_at(network, router));
        manifest.shares.push_back({&basin, client, router, 0, distinct});
      }
    }
  }
  if (manifest.shares.empty()) throw Unfit("routers: no cache is on a route, other than at its origin");
  const auto answer = program.maximize(time_limit, 0);
  if (!answer)
    throw Unfit("the solver found nothing in time; raise --time-limit, or take fewer clients or origins");
  for (std::size_t column = 0; column < manifest.shares.size(); ++column)
    manifest.shares[column].share = answer->relaxed[column];
  manifest.reduction = answer->bound / footprint;
  return manifest;
}

}  // namespace

Json optimize_manifest(Draft& draft, Wishes& wishes) {
  const auto window = wishes.take("window");
  const Time time_limit = wishes.take_time_limit();
  wishes.refuse_rest();
  const CacheNetwork& network = draft.network();
  network.expect_independent_requests();
  if (network.experiment.scenario.routing.multipath)
    throw Unfit("routing.multipath: a manifest is for one route to each origin");
  double rate = 0;
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    rate = std::max(rate, network.clients[router].rate);
    if (network.stores(router) && !network.equal_sizes && !network.caches[router]->capacity.in_bytes)
      unfit(network.caches[router]->entry, "objects differ in size, so the capacity has to be in bytes");
  }
  Manifest best = plan_for(network, window ? to_seconds(window->positive_time()) : 4 / rate, time_limit);
  for (int step = 0; !window && step < 60; ++step) {
    Manifest longer = plan_for(network, best.window * std::sqrt(2), time_limit);
    if (longer.reduction <= best.reduction) break;
    best = std::move(longer);
  }
  std::vector<Json> entries(network.graph.routers(), Json::array());
  std::map<std::pair<RouterId, RouterId>, double> dealt;
  for (const auto& [basin, client, router, share, distinct] : best.shares) {
    if (share < 1e-9) continue;
    double& from = dealt[{basin->origin, client}];
    const double to = std::min(1.0, from + share);
    entries[router].push_back({{"origin", Json::array({draft.vid(basin->origin)})},
                               {"client", Json::array({draft.vid(client)})},
                               {"from", std::exchange(from, to)},
                               {"to", to},
                               {"capacity", fmt::format("{:.0f}B", std::floor(share * distinct + 1e-6))}});
  }
  Json routers = draft.routers_without_chains();
  for (RouterId router = 0; router < entries.size(); ++router) {
    routers.push_back({{"select", Json::array({draft.vid(router)})},
                       {"chain", {{{"use", "network_wide_re"}, {"manifest", entries[router]}}}}});
  }
  draft.document["routers"] = routers;
  return Json::array({{{"window_s", best.window}, {"footprint_reduction", best.reduction}, {"gap", 0}}});
}

}  // namespace litebed::models
