// L. Wang, "Content, Topology and Cooperation in In-network Caching", 7.3 and 8.4.
#include <numeric>

#include <fmt/format.h>

#include "jobs/topology/shape.hpp"
#include "models/optimize/coverage.hpp"
#include "models/optimize/goals.hpp"
#include "models/optimize/local_search.hpp"
#include "results/metrics/metrics.hpp"
#include "results/metrics/similarity.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::models {
namespace {

constexpr std::uint64_t kUnlimited = 1'000'000;

/// A copy is worth the links that it saves, with the origin so many links beyond its router. By default that
/// is so far that any copy within reach is better.
std::function<double(double, double)> links_saved(const CacheNetwork& network, Wishes& wishes) {
  const auto given = wishes.take("origin-cost");
  const auto beyond = static_cast<double>(given ? given->count(0, kUnlimited)
                                                : jobs::measure_shape(network.graph).diameter + 1);
  return [beyond](double to_cache, double to_origin) { return to_origin + beyond - to_cache; };
}

using Clock = std::chrono::steady_clock;

/// The holdings, and by what share they may fall short of the best.
std::pair<Holdings, double> place_statically(const Coverage& coverage, std::uint64_t copies,
                                             Time time_limit) {
  const auto deadline = Clock::now() + time_limit;
  const Holdings none(coverage.network.graph.routers());
  const LocalSearch search(coverage, copies);
  Holdings best = search.improved(none, Clock::now() + time_limit / 2);
  double bound = search.bound(best);
  const auto solved =
      coverage.suits_solver()
          ? CoverageProgram(coverage, CoverageProgram::all_copies(coverage), none, copies, true)
                .try_to_solve(deadline - Clock::now(), 1e-4)
          : std::nullopt;
  if (solved) {
    bound = std::min(bound, solved->bound);
    // With objects of several sizes, branching is often far from the best when its time is up.
    for (const Holdings& start : {solved->holdings, solved->rounded}) {
      Holdings other = search.improved(start, deadline + time_limit / 10);
      if (coverage.utility(other) > coverage.utility(best)) best = std::move(other);
    }
  }
  const double gap = bound > 0 ? std::max(0.0, 1 - coverage.utility(best) / bound) : 0;
  return {std::move(best), gap};
}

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

/// DyPa: after each request, the caches on the way of its response keep the best of what they have and it.
class DynamicPlacement {
 public:
  DynamicPlacement(const Coverage& coverage, Time time_limit)
      : holdings(coverage.network.graph.routers()),
        coverage_(coverage),
        deadline_(Clock::now() + time_limit) {
    for (const Coverage::Want& want : coverage.wants) wants_[{want.client, want.basin->origin}] = &want;
  }

  void serve(const srouter::Request& request, bool measured, srouter::SharedRoutes& shared) {
    const CacheNetwork& network = coverage_.network;
    const Coverage::Want& want = *wants_.at({request.client, network.objects.origin(request.object)});
    const Coverage::Source* source = Coverage::source_for(want, request.object, holdings);
    const RouterId server = source == nullptr ? want.basin->origin : source->router;
    auto& routes = routes_[server];
    if (!routes) routes = shared.table(0, server);
    if (const double size = network.size(request.object); measured) {
      bytes += size;
      hit_bytes += source == nullptr ? 0 : size;
      footprint += size * routes->hops(request.client);
      plain_footprint += size * want.basin->routes->hops(request.client);
    }
    Holdings open(holdings.size());
    Holdings fixed = holdings;
    bool any = false;
    for (const RouterId router : network.route(request.client, {server, {}, routes, {}})) {
      if (!network.stores(router) || (source != nullptr && router == server)) continue;
      std::swap(open[router], fixed[router]);
      open[router].insert(request.object);
      any = true;
    }
    if (!any) return;
    if (Clock::now() > deadline_)
      throw Unfit("time is up before the last request; raise --time-limit, or take fewer requests");
    adopt(CoverageProgram(coverage_, open, std::move(fixed), kUnlimited, true)
              .solve(deadline_ - Clock::now(), 1e-6)
              .holdings);
  }

  Holdings holdings;
  double bytes = 0, hit_bytes = 0, footprint = 0, plain_footprint = 0;

 private:
  /// Nothing changes unless that gains something.
  void adopt(Holdings next) {
    const double utility = coverage_.utility(next);
    if (utility <= utility_ * (1 + 1e-12)) return;
    utility_ = utility;
    holdings = std::move(next);
  }

  const Coverage& coverage_;
  Clock::time_point deadline_;
  double utility_ = 0;
  std::map<std::pair<RouterId, RouterId>, const Coverage::Want*> wants_;
  std::map<RouterId, std::shared_ptr<const srouter::RouteTable>> routes_;
};

results::CacheContents by_name(const CacheNetwork& network, const Holdings& holdings) {
  results::CacheContents contents;
  for (RouterId router = 0; router < holdings.size(); ++router) {
    for (const ObjectId object : holdings[router])
      contents[network.graph.vid(router)].insert(network.objects.name(object));
  }
  return contents;
}

}  // namespace

Json optimize_placement(Draft& draft, Wishes& wishes) {
  const std::vector<std::uint64_t> copy_limits = wishes.take_counts("copies", 1, kUnlimited);
  const std::vector<std::uint64_t> radii = wishes.take_counts("radius", 0, kUnlimited);
  const auto value_of = links_saved(draft.network(), wishes);
  const Time time_limit = wishes.take_time_limit();
  wishes.refuse_rest();
  const auto spelled = [](std::uint64_t count) { return count == kUnlimited ? Json("any") : Json(count); };
  Json rows = Json::array();
  Json plans = Json::object();
  for (const std::uint64_t radius : radii) {
    const Coverage coverage(draft.network(), radius, true, value_of);
    for (const std::uint64_t copies : copy_limits) {
      const auto [holdings, gap] = place_statically(coverage, copies, time_limit);
      Json row = {{"copies", spelled(copies)}, {"radius", spelled(radius)}};
      row.update(coverage.describe(holdings));
      row["gap"] = gap;
      rows.push_back(row);
      plans[fmt::format("K {}, r {}", io::plain_text(spelled(copies)), io::plain_text(spelled(radius)))] =
          coverage.entries(draft, holdings);
    }
  }
  mark_frontier(rows);
  draft.document["routers"] = plans.size() == 1 ? plans.front() : Json("$plan");
  if (plans.size() > 1) draft.document["sweep"] = {{"plan", plans}};
  return rows;
}

Json optimize_dynamic(Draft& draft, Wishes& wishes) {
  const auto radius = wishes.take("radius");
  const auto value_of = links_saved(draft.network(), wishes);
  const Time time_limit = wishes.take_time_limit();
  wishes.refuse_rest();
  const CacheNetwork& network = draft.network();
  const Coverage coverage(network, radius ? radius->count(0, kUnlimited) : kUnlimited, true, value_of);
  DynamicPlacement dynamic(coverage, time_limit);
  srouter::SharedRoutes shared(network.experiment.scenario);
  for_each_request(network, [&](const srouter::Request& request, bool measured) {
    dynamic.serve(request, measured, shared);
  });
  const auto [fixed, gap] = place_statically(coverage, kUnlimited, time_limit);
  const results::Similarity similarity =
      results::similarity(by_name(network, dynamic.holdings), by_name(network, fixed));
  draft.document["routers"] = coverage.entries(draft, dynamic.holdings);
  Json rows = Json::array(
      {{{"placement", "dynamic, over the measured requests"},
        {"byte_hit_ratio", dynamic.hit_bytes / dynamic.bytes},
        {"footprint_reduction",
         dynamic.plain_footprint > 0 ? Json(1 - dynamic.footprint / dynamic.plain_footprint) : Json()}},
       {{"placement", "dynamic, at its end"},
        {"cache_similarity", io::or_null(similarity.of_caches)},
        {"network_similarity", io::or_null(similarity.of_network)}},
       {{"placement", "static"}, {"gap", gap}}});
  rows[1].update(coverage.describe(dynamic.holdings));
  rows[2].update(coverage.describe(fixed));
  return rows;
}

}  // namespace litebed::models
