// The goal `manifest`: which router on each path from an origin to a client restores which share of that
// path's objects. It follows SmartRE as outlined in L. Wang, "Content, Topology and Cooperation in In-network
// Caching", 4.4.
//
// 1. For a window of time, estimate each path's distinct bytes, which need memory, and its repeated bytes,
//    which shims can save.
// 2. A linear program divides each path's objects among its routers, so that the most bytes times links are
//    saved within each router's memory.
// 3. Round each share down to a whole number of objects.
// 4. Without --window, repeat with longer windows while the program's optimum rises, and keep the best.
#include <fmt/format.h>

#include "models/optimize/goals.hpp"
#include "solver/linear_program.hpp"

namespace litebed::models {
namespace {

/// The plan assumes this size, so the new job states it.
constexpr double kShimBytes = 32;

/// The part of one path's objects that one router restores.
struct PathShare {
  const Origin* origin;
  RouterId client;
  RouterId router;
  /// The share of the path's objects, and the bytes that all of them would need.
  double share;
  double distinct;
  /// The bytes of its mean object, and the bytes x links that all of them would save in a second.
  double object_size;
  double saving;
};

struct Manifest {
  double window = 0;
  /// The footprint reduction: the linear program's optimum, and that after rounding the shares.
  double bound = 0;
  double reduction = 0;
  std::vector<PathShare> shares{};
};

double bytes_at(const CacheNetwork& network, RouterId router) {
  const auto [amount, in_bytes] = network.caches[router]->capacity;
  return static_cast<double>(amount) * (in_bytes ? 1 : network.size(0));
}

/// Steps 1 to 3 for one window, in seconds.
Manifest plan_for(const CacheNetwork& network, double window, Time time_limit) {
  solver::LinearProgram program;
  for (RouterId router = 0; router < network.graph.routers(); ++router) program.add_row(-HUGE_VAL, 1);
  Manifest manifest{window};
  double footprint = 0;
  for (const Origin& origin : network.origins) {
    for (const RouterId client : network.experiment.scenario.workload->clients) {
      double distinct = 0;
      double objects = 0;
      double repeated = 0;
      for (const ObjectId object : origin.objects) {
        const double rate = network.demand(client, object);
        distinct -= network.size(object) * std::expm1(-rate * window);
        objects -= std::expm1(-rate * window);
        repeated -= rate * std::max(0.0, network.size(object) - kShimBytes) * std::expm1(-rate * window);
        footprint += rate * network.size(object) * origin.routes->hops(client);
      }
      const int once = program.add_row(-HUGE_VAL, 1);
      for (const RouterId router : network.route(client, origin)) {
        if (!network.stores(router) || router == origin.router || repeated == 0) continue;
        const double saving = repeated * origin.routes->hops(router);
        const int column = program.add_column(solver::LinearProgram::Range::fraction, saving);
        program.set(once, column, 1);
        program.set(static_cast<int>(router), column, distinct / bytes_at(network, router));
        manifest.shares.push_back({&origin, client, router, 0, distinct, distinct / objects, saving});
      }
    }
  }
  if (manifest.shares.empty())
    throw UnsupportedJob(
        "routers: no cache is on the route of an object that is larger than a shim, other than at its "
        "origin");
  const auto answer = program.maximize(time_limit, 0);
  if (!answer)
    throw UnsupportedJob(
        "the solver found nothing in time; raise --time-limit, or take fewer clients or origins");
  for (std::size_t column = 0; column < manifest.shares.size(); ++column) {
    PathShare& part = manifest.shares[column];
    const double places = std::floor(answer->relaxed[column] * part.distinct / part.object_size + 1e-9);
    part.share = places * part.object_size / part.distinct;
    manifest.reduction += part.share * part.saving / footprint;
  }
  manifest.bound = answer->bound / footprint;
  return manifest;
}

}  // namespace

Json optimize_manifest(OutputJob& output, GoalOptions& options) {
  const auto window = options.take("window");
  const Time time_limit = options.take_time_limit();
  options.refuse_rest();
  const CacheNetwork& network = output.network();
  network.expect_independent_requests();
  network.expect_whole_objects();
  if (network.experiment.scenario.routing.multipath)
    throw UnsupportedJob("routing.multipath: a manifest is for one route to each origin");
  double rate = 0;
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    rate = std::max(rate, network.clients[router].rate);
    if (network.stores(router) && !network.equal_sizes && !network.caches[router]->capacity.in_bytes)
      throw_unsupported(network.caches[router]->entry,
                        "objects differ in size, so the capacity has to be in bytes");
  }
  Manifest best = plan_for(network, window ? to_seconds(window->positive_time()) : 4 / rate, time_limit);
  double bound = best.bound;
  double tried = best.window;
  for (int step = 0; !window && step < 60; ++step) {
    Manifest longer = plan_for(network, tried *= std::sqrt(2), time_limit);
    if (longer.bound <= bound) break;
    bound = longer.bound;
    if (longer.reduction >= best.reduction) best = std::move(longer);
  }
  if (best.reduction == 0)
    throw UnsupportedJob("no path gets room for a whole object; take larger caches, or a longer --window");
  double coarse = 0;
  double saved = 0;
  std::vector<Json> entries(network.graph.routers(), Json::array());
  std::map<std::pair<RouterId, RouterId>, double> dealt;
  for (const auto& [origin, client, router, share, distinct, object_size, saving] : best.shares) {
    if (share < 1e-9) continue;
    saved += share * saving;
    coarse += share * distinct < 10 * object_size ? share * saving : 0;
    double& from = dealt[{origin->router, client}];
    const double to = std::min(1.0, from + share);
    entries[router].push_back({{"origin", Json::array({output.vid(origin->router)})},
                               {"client", Json::array({output.vid(client)})},
                               {"from", std::exchange(from, to)},
                               {"to", to},
                               {"capacity", fmt::format("{:.0f}B", std::floor(share * distinct + 1e-6))}});
  }
  if (coarse > 0.2 * saved)
    output.notice(
        "many shares have room for fewer than ten objects, so the footprint reduction is a rough estimate");
  Json routers = output.routers_without_chains();
  for (RouterId router = 0; router < entries.size(); ++router) {
    routers.push_back({{"select", Json::array({output.vid(router)})},
                       {"chain",
                        {{{"use", "network_wide_re"},
                          {"shim", fmt::format("{}B", kShimBytes)},
                          {"manifest", entries[router]}}}}});
  }
  output.document["routers"] = routers;
  return Json::array({{{"window_s", best.window},
                       {"footprint_reduction", best.reduction},
                       {"gap", std::max(0.0, 1 - best.reduction / bound)}}});
}

}  // namespace litebed::models
