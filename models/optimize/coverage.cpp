#include "models/optimize/coverage.hpp"

#include <fmt/format.h>

#include "jobs/topology/shape.hpp"
#include "results/metrics/metrics.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::models {

Coverage::Coverage(const CacheNetwork& source, std::uint64_t radius, bool along_route,
                   const std::function<double(double, double)>& value_of)
    : network(source) {
  network.expect_independent_requests();
  network.expect_at_most(2e5);
  if (network.experiment.scenario.routing.multipath)
    throw Unfit("routing.multipath: the optimum is for one route to each origin");
  srouter::SharedRoutes shared(network.experiment.scenario);
  for (const Basin& basin : network.basins) {
    for (const RouterId client : network.experiment.scenario.workload->clients) {
      wants.push_back({client, &basin, {}});
      for (const ObjectId object : basin.objects)
        bytes_ += network.demand(client, object) * network.size(object);
    }
  }
  if (bytes_ == 0) throw Unfit("content.size: the objects have no size");
  for (RouterId cache = 0; cache < network.graph.routers(); ++cache) {
    if (!network.stores(cache)) continue;
    const auto routes = shared.table(0, cache);
    const std::vector<std::uint32_t> around = jobs::links_from(network.graph, cache);
    for (Want& want : wants) {
      const std::vector<RouterId> centers =
          along_route ? network.route(want.client, *want.basin) : std::vector{want.client};
      const double links = routes->hops(want.client);
      if (links >= 0 && std::any_of(centers.begin(), centers.end(),
                                    [&](RouterId center) { return around[center] <= radius; }))
        want.sources.push_back({cache, links, value_of(links, want.basin->routes->hops(want.client))});
    }
  }
  for (Want& want : wants) {
    std::erase_if(want.sources, [](const Source& one) { return one.value <= 0; });
    std::stable_sort(want.sources.begin(), want.sources.end(),
                     [](const Source& a, const Source& b) { return a.value > b.value; });
  }
  if (std::all_of(wants.begin(), wants.end(), [](const Want& want) { return want.sources.empty(); }))
    throw Unfit("routers: no client can reach a cache");
}

const Coverage::Source* Coverage::source_for(const Want& want, ObjectId object, const Holdings& holdings) {
  const auto found = std::find_if(want.sources.begin(), want.sources.end(),
                                  [&](const Source& one) { return holdings[one.router].contains(object); });
  return found == want.sources.end() ? nullptr : &*found;
}

std::map<RouterId, double> Coverage::utilities(const Holdings& holdings) const {
  std::map<RouterId, double> sums;
  for (const Want& want : wants) {
    for (const ObjectId object : want.basin->objects) {
      const Source* source = source_for(want, object, holdings);
      sums[want.client] += source == nullptr ? 0 : weight(want.client, object) * source->value;
    }
  }
  return sums;
}

double Coverage::utility(const Holdings& holdings) const {
  double sum = 0;
  for (const auto& [client, own] : utilities(holdings)) sum += own;
  return sum;
}

bool Coverage::suits_solver() const {
  std::size_t factors = 0;
  for (const Want& want : wants) factors += want.basin->objects.size() * want.sources.size();
  return factors <= 400'000;
}

Json Coverage::describe(const Holdings& holdings) const {
  double requests = 0, hits = 0, byte_hits = 0, footprint = 0, plain_footprint = 0;
  for (const Want& want : wants) {
    const double to_origin = want.basin->routes->hops(want.client);
    for (const ObjectId object : want.basin->objects) {
      const Source* source = source_for(want, object, holdings);
      requests += network.demand(want.client, object);
      hits += source == nullptr ? 0 : network.demand(want.client, object);
      byte_hits += source == nullptr ? 0 : weight(want.client, object);
      footprint += weight(want.client, object) * (source == nullptr ? to_origin : source->links);
      plain_footprint += weight(want.client, object) * to_origin;
    }
  }
  std::map<RouterId, double> popularity;
  for (RouterId router = 0; router < holdings.size(); ++router) {
    for (const ObjectId object : holdings[router])
      popularity[router] += network.objects.popularity(object) / static_cast<double>(holdings[router].size());
  }
  return {{"hit_ratio", hits / requests},
          {"byte_hit_ratio", byte_hits},
          {"footprint_reduction", plain_footprint > 0 ? Json(1 - footprint / plain_footprint) : Json()},
          {"coupling_factor", io::or_null(results::coupling_factor(network.experiment, popularity))}};
}

Json Coverage::entries(const Draft& draft, const Holdings& holdings) const {
  std::vector<std::map<RouterId, std::vector<ObjectId>>> directories(holdings.size());
  for (const Want& want : wants) {
    for (const ObjectId object : want.basin->objects) {
      const Source* source = source_for(want, object, holdings);
      if (source != nullptr && source->router != want.client)
        directories[want.client][source->router].push_back(object);
    }
  }
  Json list = draft.routers_without_chains();
  for (RouterId router = 0; router < holdings.size(); ++router) {
    Json chain = Json::array();
    if (network.stores(router)) {
      const auto [amount, in_bytes] = network.caches[router]->capacity;
      chain.push_back({{"use", "cache"},
                       {"policy", "static"},
                       {"capacity", in_bytes ? Json(fmt::format("{}B", amount))
                                             : Json(std::min<std::uint64_t>(amount, INT32_MAX))},
                       {"initial", draft.names({holdings[router].begin(), holdings[router].end()})}});
      if (handler_at(network.experiment, router, "contents")) chain.push_back({{"use", "contents"}});
    }
    Json sources = Json::array();
    for (const auto& [cache, objects] : directories[router])
      sources.push_back({{"router", draft.vid(cache)}, {"objects", draft.names(objects)}});
    if (!chain.empty() || !sources.empty()) chain.push_back({{"use", "directory"}, {"sources", sources}});
    if (!chain.empty()) list.push_back({{"select", Json::array({draft.vid(router)})}, {"chain", chain}});
  }
  return list;
}

CoverageProgram::CoverageProgram(const Coverage& coverage, const Holdings& open, Holdings fixed,
                                 std::uint64_t copies, bool summed)
    : coverage_(coverage), fixed_(std::move(fixed)), copies_(copies), scale_(summed ? 1e4 : 1) {
  std::map<ObjectId, int> copy_rows;
  for (RouterId router = 0; router < open.size(); ++router) {
    if (open[router].empty()) continue;
    const auto capacity = static_cast<double>(coverage.network.caches[router]->capacity.amount);
    const int room = program.add_row(-HUGE_VAL, 1);
    for (const ObjectId object : open[router]) {
      const int column = columns_[{router, object}] =
          program.add_column(solver::LinearProgram::Range::binary, 0);
      program.set(room, column, coverage.network.room(router, object) / capacity);
      if (!copy_rows.contains(object))
        copy_rows[object] = program.add_row(-HUGE_VAL, static_cast<double>(copies));
      program.set(copy_rows[object], column, 1);
    }
  }
  for (const Coverage::Want& want : coverage.wants) {
    for (const ObjectId object : want.basin->objects) {
      if (copy_rows.contains(object) && coverage.weight(want.client, object) > 0)
        add_demand(want, object, summed);
    }
  }
}

// Caches that are equally good make one column: the share that comes from any of them.
void CoverageProgram::add_demand(const Coverage::Want& want, ObjectId object, bool summed) {
  const Coverage::Source* sure = Coverage::source_for(want, object, fixed_);
  const double least = sure == nullptr ? 0 : sure->value;
  int once = -1;
  int held = -1;
  double value = HUGE_VAL;
  for (const Coverage::Source& source : want.sources) {
    const auto copy = columns_.find({source.router, object});
    if (source.value <= least || copy == columns_.end()) continue;
    if (std::exchange(value, source.value) != source.value) {
      const double gain = coverage_.weight(want.client, object) * (value - least);
      const int share =
          program.add_column(solver::LinearProgram::Range::fraction, summed ? scale_ * gain : 0);
      utilities[want.client].emplace_back(share, gain);
      if (once < 0) once = program.add_row(-HUGE_VAL, 1);
      held = program.add_row(-HUGE_VAL, 0);
      program.set(once, share, 1);
      program.set(held, share, 1);
    }
    program.set(held, copy->second, -1);
  }
}

Holdings CoverageProgram::all_copies(const Coverage& coverage) {
  Holdings open(coverage.network.graph.routers());
  for (const Coverage::Want& want : coverage.wants) {
    for (const Coverage::Source& source : want.sources)
      open[source.router].insert(want.basin->objects.begin(), want.basin->objects.end());
  }
  return open;
}

std::optional<CoverageProgram::Outcome> CoverageProgram::try_to_solve(Time time_limit, double gap) {
  const auto answer = program.maximize(time_limit, gap);
  if (!answer) return std::nullopt;
  return Outcome{round_off(answer->values.empty() ? answer->relaxed : answer->values),
                 round_off(answer->relaxed), answer->bound / scale_};
}

CoverageProgram::Outcome CoverageProgram::solve(Time time_limit, double gap) {
  auto outcome = try_to_solve(time_limit, gap);
  if (!outcome)
    throw Unfit("the solver found nothing in time; raise --time-limit, or take fewer routers or objects");
  return std::move(*outcome);
}

Holdings CoverageProgram::round_off(const std::vector<double>& values) const {
  std::vector<std::pair<double, std::pair<RouterId, ObjectId>>> wanted;
  for (const auto& [copy, column] : columns_) {
    if (values[static_cast<std::size_t>(column)] > 1e-4)
      wanted.emplace_back(-values[static_cast<std::size_t>(column)], copy);
  }
  std::sort(wanted.begin(), wanted.end());
  Holdings holdings = fixed_;
  std::vector<double> used(fixed_.size());
  std::map<ObjectId, std::uint64_t> copies;
  for (const auto& [value, copy] : wanted) {
    const auto [router, object] = copy;
    const double room = used[router] + coverage_.network.room(router, object);
    if (room > static_cast<double>(coverage_.network.caches[router]->capacity.amount) ||
        copies[object] == copies_)
      continue;
    used[router] = room;
    ++copies[object];
    holdings[router].insert(object);
  }
  return holdings;
}

}  // namespace litebed::models
