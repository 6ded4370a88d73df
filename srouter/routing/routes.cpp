#include "srouter/routing/routes.hpp"

#include <malloc.h>

namespace litebed::srouter {

std::shared_ptr<const RouteTable> SharedRoutes::table(RouterId destination) {
  std::call_once(has_first_costs_, [this] { first_costs_.emplace(scenario_); });
  ShortestPaths paths(scenario_, *first_costs_);
  return table(destination, *first_costs_, paths);
}

std::shared_ptr<const RouteTable> SharedRoutes::table(RouterId destination, const LinkCosts& costs,
                                                      ShortestPaths& paths) {
  if (!scenario_.routing.static_tables.empty()) return scenario_.routing.static_tables[destination];

  std::unique_lock lock(mutex_);
  Entry& entry = tables_[destination];
  const auto known = [&] { return entry.version == costs.version() ? entry.table.lock() : nullptr; };
  if (auto table = known()) return table;
  lock.unlock();
  auto computed = std::make_shared<const RouteTable>(paths.to(destination));
  lock.lock();
  if (auto meanwhile = known()) return meanwhile;
  entry = {costs.version(), computed};
  return computed;
}

std::size_t Routes::tables_to_prepare(const Scenario& scenario) {
  constexpr std::uint64_t kEntriesPerRequest = 32;
  const std::uint64_t requests = scenario.workload ? scenario.workload->warmup + scenario.workload->count : 0;
  return kEntriesPerRequest * std::clamp<std::uint64_t>(requests, 1 << 18, 1 << 21) /
         scenario.graph->routers();
}

Routes::Routes(SharedRoutes& shared, std::size_t budget)
    : shared_(shared), scenario_(shared.scenario()), budget_(budget), tables_(scenario_.graph->routers()) {}

double Routes::length(RouterId from, RouterId destination) {
  const float hops = between(from, destination).hops;
  if (hops < 0 || costs_.has_one_metric() || !scenario_.routing.static_tables.empty()) return hops;
  if (const RouteTable* table = tables_[destination]; table != nullptr && table->has_costs())
    return table->cost(from);
  return static_cast<double>(
      paths_.cost_from(from, [&](RouterId router) { return between(router, destination).next; }) >> 64);
}

RouterId Routes::nearest(RouterId from, std::span<const RouterId> candidates, bool by_metric) {
  RouterId best = candidates.front();
  std::pair<double, float> least{std::numeric_limits<double>::infinity(), 0};
  for (const RouterId candidate : candidates) {
    const std::pair<double, float> own{by_metric ? length(from, candidate) : 0,
                                       between(from, candidate).hops};
    if (own.second < 0 || own >= least) continue;
    best = candidate;
    least = own;
  }
  return best;
}

RouterId Routes::nearest_routed(RouterId client, ObjectId object) {
  reached_.clear();
  for (const RouterId origin : scenario_.objects.origins_of(object)) {
    if (origin == client || own_.find(client, origin) != kNoLink) reached_.push_back(origin);
  }
  if (reached_.empty()) return nearest_origin(client, object);
  return nearest(client, reached_, scenario_.routing.nearest_by == NearestBy::metric);
}

bool Routes::passes(RouterId from, RouterId destination, RouterId router) {
  const Graph& graph = *scenario_.graph;
  reached_.assign(1, from);
  is_reached_.resize(graph.routers());
  std::size_t next = 0;
  for (; next < reached_.size() && reached_[next] != router; ++next) {
    for (const LinkId link : between(reached_[next], destination).next) {
      if (!is_reached_[graph.to(link)]) reached_.push_back(graph.to(link));
      is_reached_[graph.to(link)] = true;
    }
  }
  for (const RouterId reached : reached_) is_reached_[reached] = false;
  return next < reached_.size();
}

void Routes::converge(std::size_t changes) {
  costs_.advance(changes, [this](LinkId link, Cost cost) {
    if (!scenario_.routing.static_tables.empty()) return;
    partial_ = {};
    std::erase_if(kept_, [&](const KeptTable& kept) {
      const bool changes_table = paths_.would_change(*kept.second, link, cost);
      if (changes_table) forget(kept);
      return changes_table;
    });
  });
}

Route Routes::search(RouterId from, RouterId destination) {
  if (const auto route = partial_.find(from, destination)) return *route;
  std::size_t& work = work_[destination];
  if (work >= work_of_table(*scenario_.graph) || !scenario_.routing.static_tables.empty()) {
    work = 0;
    prepare(destination);
    return {tables_[destination]->next(from), tables_[destination]->hops(from)};
  }
  if (partial_.memory() > budget_ / 2) partial_ = {};
  work += paths_.search(from, destination, partial_);
  return partial_.find(from, destination).value();
}

void Routes::prepare(RouterId destination) {
  if (has_table(destination)) return;
  auto table = shared_.table(destination, costs_, paths_);
  table_memory_ += table->memory();
  for (; table_memory_ > budget_ && !kept_.empty(); kept_.pop_front()) forget(kept_.front());
  tables_[destination] = table.get();
  kept_.emplace_back(destination, std::move(table));
}

void Routes::forget_all() {
  for (; !kept_.empty(); kept_.pop_front()) forget(kept_.front());
  partial_ = {};
  ::malloc_trim(0);
}

void Routes::forget(const KeptTable& kept) {
  table_memory_ -= kept.second->memory();
  tables_[kept.first] = nullptr;
}

}  // namespace litebed::srouter
