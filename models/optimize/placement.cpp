// The goals `placement` and `dynamic`.
// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 7.3 and 8.4.
//
// `placement` finds the static placement that saves the most links, for each limit on copies and each search
// radius:
// 1. Find a first placement by LocalSearch.
// 2. If the problem is small enough, solve the integer program, and improve its solutions by LocalSearch too.
// 3. Keep the best, and report its gap to the lowest upper bound.
#include <numeric>

#include <fmt/format.h>

#include "jobs/topology/shape.hpp"
#include "models/optimize/goals.hpp"
#include "models/optimize/local_search.hpp"
#include "models/optimize/placement_program.hpp"
#include "results/metrics/metrics.hpp"
#include "results/metrics/similarity.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::models {
namespace {

constexpr std::uint64_t kUnlimited = 1'000'000;

/// The value of a copy is the number of links that it saves. The origin lies --origin-cost links beyond its
/// router, by default so far that any copy within reach is better.
std::function<double(double, double)> links_saved(const CacheNetwork& network, GoalOptions& options) {
  const auto given = options.take("origin-cost");
  const auto beyond = static_cast<double>(given ? given->count(0, kUnlimited)
                                                : jobs::measure_shape(network.graph).diameter + 1);
  return [beyond](double to_cache, double to_origin) { return to_origin + beyond - to_cache; };
}

using Clock = std::chrono::steady_clock;

/// The best placement found, and the share by which it may fall short of the optimum.
std::pair<CachePlacement, double> place_statically(const PlacementProblem& problem, std::uint64_t copies,
                                                   Time time_limit) {
  const auto deadline = Clock::now() + time_limit;
  const CachePlacement none(problem.network.graph.routers());
  const LocalSearch search(problem, copies);
  CachePlacement best = search.improved(none, Clock::now() + time_limit / 2);
  double bound = search.bound(best);
  const auto solved = problem.fits_solver() ? PlacementProgram(problem, PlacementProgram::all_copies(problem),
                                                               none, copies, true)
                                                  .try_to_solve(deadline - Clock::now(), 1e-4)
                                            : std::nullopt;
  if (solved) {
    bound = std::min(bound, solved->bound);
    // With objects of several sizes, branch and bound is often far from the optimum at its time limit.
    for (const CachePlacement& start : {solved->placement, solved->rounded}) {
      CachePlacement other = search.improved(start, deadline + time_limit / 10);
      if (problem.utility(other) > problem.utility(best)) best = std::move(other);
    }
  }
  const double gap = bound > 0 ? std::max(0.0, 1 - problem.utility(best) / bound) : 0;
  return {std::move(best), gap};
}

/// Marks the Pareto frontier: the rows that no other row dominates in byte hit ratio and footprint reduction.
void mark_frontier(Json& rows) {
  const auto point = [](const Json& row) {
    return std::pair(row["byte_hit_ratio"].get<double>(),
                     row["footprint_reduction"].is_null() ? 0 : row["footprint_reduction"].get<double>());
  };
  for (Json& row : rows) {
    const auto [hits, saving] = point(row);
    row["frontier"] =
        std::none_of(rows.begin(), rows.end(), [&, own = std::pair(hits, saving)](const Json& other) {
          const auto theirs = point(other);
          return theirs.first >= own.first - 1e-9 && theirs.second >= own.second - 1e-9 &&
                 theirs.first + theirs.second > own.first + own.second + 1e-6;
        });
  }
}

/// Dynamic placement (DyPa), which replays the job's requests from empty caches.
///
/// 1. A request is served by the client's best source, or by the origin.
/// 2. An integer program picks new contents for the caches between the client and that server, each from its
///    old contents and the requested object.
/// 3. The new placement is adopted only if its utility is higher.
class DynamicPlacement {
 public:
  DynamicPlacement(const PlacementProblem& problem, Time time_limit)
      : placement(problem.network.graph.routers()), problem_(problem), deadline_(Clock::now() + time_limit) {
    for (const PlacementProblem::ClientDemand& demand : problem.demands)
      demands_[{demand.client, demand.origin->router}] = &demand;
  }

  void serve(const srouter::Request& request, bool measured, srouter::SharedRoutes& shared) {
    const CacheNetwork& network = problem_.network;
    const PlacementProblem::ClientDemand& demand =
        *demands_.at({request.client, network.objects.origin(request.object)});
    const PlacementProblem::Source* source = PlacementProblem::source_for(demand, request.object, placement);
    const RouterId server = source == nullptr ? demand.origin->router : source->router;
    auto& routes = routes_[server];
    if (!routes) routes = shared.table(server);
    if (const double size = network.size(request.object); measured) {
      bytes += size;
      hit_bytes += source == nullptr ? 0 : size;
      footprint += size * routes->hops(request.client);
      plain_footprint += size * demand.origin->routes->hops(request.client);
    }
    CachePlacement open(placement.size());
    CachePlacement fixed = placement;
    bool any = false;
    for (const RouterId router : network.route(request.client, {server, {}, routes, {}})) {
      if (!network.stores(router) || (source != nullptr && router == server)) continue;
      std::swap(open[router], fixed[router]);
      open[router].insert(request.object);
      any = true;
    }
    if (!any) return;
    if (Clock::now() > deadline_)
      throw UnsupportedJob("time is up before the last request; raise --time-limit, or take fewer requests");
    adopt(PlacementProgram(problem_, open, std::move(fixed), kUnlimited, true)
              .solve(deadline_ - Clock::now(), 1e-6)
              .placement);
  }

  CachePlacement placement;
  double bytes = 0, hit_bytes = 0, footprint = 0, plain_footprint = 0;

 private:
  void adopt(CachePlacement next) {
    const double utility = problem_.utility(next);
    if (utility <= utility_ * (1 + 1e-12)) return;
    utility_ = utility;
    placement = std::move(next);
  }

  const PlacementProblem& problem_;
  Clock::time_point deadline_;
  double utility_ = 0;
  std::map<std::pair<RouterId, RouterId>, const PlacementProblem::ClientDemand*> demands_;
  std::map<RouterId, std::shared_ptr<const srouter::RouteTable>> routes_;
};

results::CacheContents by_name(const CacheNetwork& network, const CachePlacement& placement) {
  results::CacheContents contents;
  for (RouterId router = 0; router < placement.size(); ++router) {
    for (const ObjectId object : placement[router])
      contents[network.graph.vid(router)].insert(network.objects.name(object));
  }
  return contents;
}

}  // namespace

Json optimize_placement(OutputJob& output, GoalOptions& options) {
  const std::vector<std::uint64_t> copy_limits = options.take_counts("copies", 1, kUnlimited);
  const std::vector<std::uint64_t> radii = options.take_counts("radius", 0, kUnlimited);
  const auto value_of = links_saved(output.network(), options);
  const Time time_limit = options.take_time_limit();
  options.refuse_rest();
  const auto spelled = [](std::uint64_t count) { return count == kUnlimited ? Json("any") : Json(count); };
  Json rows = Json::array();
  Json plans = Json::object();
  for (const std::uint64_t radius : radii) {
    const PlacementProblem problem(output.network(), radius, true, value_of);
    for (const std::uint64_t copies : copy_limits) {
      const auto [placement, gap] = place_statically(problem, copies, time_limit);
      Json row = {{"copies", spelled(copies)}, {"radius", spelled(radius)}};
      row.update(problem.describe(placement));
      row["gap"] = gap;
      rows.push_back(row);
      plans[fmt::format("K {}, r {}", io::plain_text(spelled(copies)), io::plain_text(spelled(radius)))] =
          problem.entries(output, placement);
    }
  }
  mark_frontier(rows);
  output.document["routers"] = plans.size() == 1 ? plans.front() : Json("$plan");
  if (plans.size() > 1) output.document["sweep"] = {{"plan", plans}};
  return rows;
}

Json optimize_dynamic(OutputJob& output, GoalOptions& options) {
  const auto radius = options.take("radius");
  const auto value_of = links_saved(output.network(), options);
  const Time time_limit = options.take_time_limit();
  options.refuse_rest();
  const CacheNetwork& network = output.network();
  const PlacementProblem problem(network, radius ? radius->count(0, kUnlimited) : kUnlimited, true, value_of);
  DynamicPlacement dynamic(problem, time_limit);
  srouter::SharedRoutes shared(network.experiment.scenario);
  for_each_request(network, [&](const srouter::Request& request, bool measured) {
    dynamic.serve(request, measured, shared);
  });
  const auto [fixed, gap] = place_statically(problem, kUnlimited, time_limit);
  const results::Similarity similarity =
      results::similarity(by_name(network, dynamic.placement), by_name(network, fixed));
  output.document["routers"] = problem.entries(output, dynamic.placement);
  Json rows = Json::array(
      {{{"placement", "dynamic, over the measured requests"},
        {"byte_hit_ratio", dynamic.hit_bytes / dynamic.bytes},
        {"footprint_reduction",
         dynamic.plain_footprint > 0 ? Json(1 - dynamic.footprint / dynamic.plain_footprint) : Json()}},
       {{"placement", "dynamic, at its end"},
        {"cache_similarity", io::or_null(similarity.of_caches)},
        {"network_similarity", io::or_null(similarity.of_network)}},
       {{"placement", "static"}, {"gap", gap}}});
  rows[1].update(problem.describe(dynamic.placement));
  rows[2].update(problem.describe(fixed));
  return rows;
}

}  // namespace litebed::models
