#include "srouter/routing/routes.hpp"

namespace litebed::srouter {

SharedRoutes::Epoch& SharedRoutes::epoch_of(std::size_t changes) {
  // Threads are seldom far apart in emulated time. One that lags behind builds its epoch again.
  if (epochs_.size() > 2 && epochs_.begin()->first < changes) epochs_.erase(epochs_.begin());
  Epoch& epoch = epochs_[changes];
  if (!epoch.paths) epoch.paths = std::make_shared<ShortestPaths>(scenario_, changes);
  return epoch;
}

std::shared_ptr<const ShortestPaths> SharedRoutes::paths(std::size_t changes) {
  const std::lock_guard lock(mutex_);
  return epoch_of(changes).paths;
}

std::shared_ptr<const RouteTable> SharedRoutes::table(std::size_t changes, RouterId destination) {
  if (!scenario_.routing.static_tables.empty()) return scenario_.routing.static_tables[destination];

  std::unique_lock lock(mutex_);
  Epoch& epoch = epoch_of(changes);
  if (auto known = epoch.tables[destination].lock()) return known;
  const auto paths = epoch.paths;
  lock.unlock();

  auto computed = std::make_shared<const RouteTable>(paths->to(destination));
  lock.lock();
  auto& entry = epochs_[changes].tables[destination];
  if (auto meanwhile = entry.lock()) return meanwhile;
  entry = computed;
  return computed;
}

RouterId Routes::nearest(RouterId from, std::span<const RouterId> candidates, bool by_metric) {
  RouterId best = candidates.front();
  std::pair<double, float> least{std::numeric_limits<double>::infinity(), 0};
  for (const RouterId candidate : candidates) {
    const RouteTable& table = to(candidate);
    const std::pair<double, float> length{by_metric ? table.cost(from) : 0, table.hops(from)};
    if (table.hops(from) < 0 || length >= least) continue;
    best = candidate;
    least = length;
  }
  return best;
}

bool Routes::passes(RouterId from, RouterId destination, RouterId router) {
  const RouteTable& table = to(destination);
  const Graph& graph = *shared_.scenario().graph;
  reached_.assign(1, from);
  is_reached_.resize(graph.routers());
  std::size_t next = 0;
  for (; next < reached_.size() && reached_[next] != router; ++next) {
    for (const LinkId link : table.next(reached_[next])) {
      if (!is_reached_[graph.to(link)]) reached_.push_back(graph.to(link));
      is_reached_[graph.to(link)] = true;
    }
  }
  for (const RouterId reached : reached_) is_reached_[reached] = false;
  return next < reached_.size();
}

void Routes::converge(std::size_t changes) {
  changes_ = changes;
  while (!kept_.empty()) forget_oldest();
  near_.clear();
  near_memory_ = 0;
}

Route Routes::search(RouterId from, RouterId destination) {
  constexpr std::size_t kNearRouters = 64;
  // While the tables take little memory, a full one is computed.
  if (memory_ > budget_ / 16 && shared_.scenario().routing.static_tables.empty()) {
    if (near_memory_ > budget_ / 2) {
      near_.clear();
      near_memory_ = 0;
    }
    std::unique_ptr<NearRoutes>& near = near_[destination];
    if (!near) {
      near = std::make_unique<NearRoutes>(shared_.paths(changes_)->near(destination, kNearRouters));
      near_memory_ += near->memory();
    }
    if (const auto route = near->find(from)) return *route;
  }
  const RouteTable& table = fetch(destination);
  return {table.next(from), table.hops(from)};
}

const RouteTable& Routes::fetch(RouterId destination) {
  auto table = shared_.table(changes_, destination);
  memory_ += table->memory();
  while (memory_ > budget_ && !kept_.empty()) forget_oldest();
  tables_[destination] = table.get();
  return *kept_.emplace_back(destination, std::move(table)).second;
}

void Routes::forget_oldest() {
  memory_ -= kept_.front().second->memory();
  tables_[kept_.front().first] = nullptr;
  kept_.pop_front();
}

}  // namespace litebed::srouter
