#include "models/optimize/local_search.hpp"

namespace litebed::models {

LocalSearch::LocalSearch(const PlacementProblem& problem, std::uint64_t copies)
    : problem_(problem), copies_(copies) {
  for (const PlacementProblem::ClientDemand& demand : problem.demands) {
    auto& values = values_.emplace_back(problem.network.graph.routers());
    for (const PlacementProblem::Source& source : demand.sources) values[source.router] = source.value;
  }
}

LocalSearch::Holders LocalSearch::holders_of(const CachePlacement& placement) const {
  Holders holders(problem_.network.objects.objects());
  for (RouterId router = 0; router < placement.size(); ++router) {
    for (const ObjectId object : placement[router]) holders[object].push_back(router);
  }
  return holders;
}

std::vector<double> LocalSearch::gains(RouterId router, const Holders& holders) const {
  std::vector<double> sums(holders.size());
  for (std::size_t index = 0; index < values_.size(); ++index) {
    const std::vector<double>& values = values_[index];
    if (values[router] == 0) continue;
    const PlacementProblem::ClientDemand& demand = problem_.demands[index];
    for (const ObjectId object : demand.origin->objects) {
      double best = 0;
      for (const RouterId holder : holders[object]) best = std::max(best, values[holder]);
      sums[object] += problem_.weight(demand.client, object) * std::max(0.0, values[router] - best);
    }
  }
  return sums;
}

std::vector<ObjectId> LocalSearch::ranked(RouterId router, const std::vector<double>& gains) const {
  std::vector<ObjectId> objects;
  for (ObjectId object = 0; object < gains.size(); ++object) {
    if (gains[object] > 0) objects.push_back(object);
  }
  const auto density = [&](ObjectId object) { return gains[object] / problem_.network.room(router, object); };
  std::stable_sort(objects.begin(), objects.end(),
                   [&](ObjectId a, ObjectId b) { return density(a) > density(b); });
  return objects;
}

bool LocalSearch::refill(RouterId router, std::set<ObjectId>& held, Holders& holders) const {
  for (const ObjectId object : held) std::erase(holders[object], router);
  const std::vector<double> worth = gains(router, holders);
  std::set<ObjectId> next;
  auto free = static_cast<double>(problem_.network.caches[router]->capacity.amount);
  for (const ObjectId object : ranked(router, worth)) {
    if (holders[object].size() >= copies_ || problem_.network.room(router, object) > free) continue;
    free -= problem_.network.room(router, object);
    next.insert(object);
  }
  const auto sum_of = [&](const std::set<ObjectId>& objects) {
    double sum = 0;
    for (const ObjectId object : objects) sum += worth[object];
    return sum;
  };
  const bool better = sum_of(next) > sum_of(held) * (1 + 1e-9);
  if (better) held = std::move(next);
  for (const ObjectId object : held) holders[object].push_back(router);
  return better;
}

CachePlacement LocalSearch::improved(CachePlacement placement, Clock::time_point deadline) const {
  Holders holders = holders_of(placement);
  for (bool again = true; again; again &= Clock::now() < deadline) {
    again = false;
    for (RouterId router = 0; router < placement.size(); ++router)
      again |= problem_.network.stores(router) && refill(router, placement[router], holders);
  }
  return placement;
}

// The bound holds because utility is submodular: a copy never adds more when there are more other copies.
double LocalSearch::bound(const CachePlacement& placement) const {
  const Holders holders = holders_of(placement);
  double sum = problem_.utility(placement);
  for (RouterId router = 0; router < placement.size(); ++router) {
    if (!problem_.network.stores(router)) continue;
    const std::vector<double> worth = gains(router, holders);
    auto free = static_cast<double>(problem_.network.caches[router]->capacity.amount);
    for (const ObjectId object : ranked(router, worth)) {
      const double room = problem_.network.room(router, object);
      sum += worth[object] * std::clamp(free / room, 0.0, 1.0);
      free -= room;
    }
  }
  return sum;
}

}  // namespace litebed::models
