#include "models/optimize/local_search.hpp"

namespace litebed::models {

LocalSearch::LocalSearch(const Coverage& coverage, std::uint64_t copies)
    : coverage_(coverage), copies_(copies) {
  for (const Coverage::Want& want : coverage.wants) {
    auto& values = values_.emplace_back(coverage.network.graph.routers());
    for (const Coverage::Source& source : want.sources) values[source.router] = source.value;
  }
}

LocalSearch::Holders LocalSearch::holders_of(const Holdings& holdings) const {
  Holders holders(coverage_.network.objects.objects());
  for (RouterId router = 0; router < holdings.size(); ++router) {
    for (const ObjectId object : holdings[router]) holders[object].push_back(router);
  }
  return holders;
}

std::vector<double> LocalSearch::gains(RouterId router, const Holders& holders) const {
  std::vector<double> sums(holders.size());
  for (std::size_t index = 0; index < values_.size(); ++index) {
    const std::vector<double>& values = values_[index];
    if (values[router] == 0) continue;
    const Coverage::Want& want = coverage_.wants[index];
    for (const ObjectId object : want.basin->objects) {
      double best = 0;
      for (const RouterId holder : holders[object]) best = std::max(best, values[holder]);
      sums[object] += coverage_.weight(want.client, object) * std::max(0.0, values[router] - best);
    }
  }
  return sums;
}

std::vector<ObjectId> LocalSearch::ranked(RouterId router, const std::vector<double>& gains) const {
  std::vector<ObjectId> objects;
  for (ObjectId object = 0; object < gains.size(); ++object) {
    if (gains[object] > 0) objects.push_back(object);
  }
  const auto density = [&](ObjectId object) {
    return gains[object] / coverage_.network.room(router, object);
  };
  std::stable_sort(objects.begin(), objects.end(),
                   [&](ObjectId a, ObjectId b) { return density(a) > density(b); });
  return objects;
}

bool LocalSearch::refill(RouterId router, std::set<ObjectId>& held, Holders& holders) const {
  for (const ObjectId object : held) std::erase(holders[object], router);
  const std::vector<double> worth = gains(router, holders);
  std::set<ObjectId> next;
  auto free = static_cast<double>(coverage_.network.caches[router]->capacity.amount);
  for (const ObjectId object : ranked(router, worth)) {
    if (holders[object].size() >= copies_ || coverage_.network.room(router, object) > free) continue;
    free -= coverage_.network.room(router, object);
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

Holdings LocalSearch::improved(Holdings holdings, Clock::time_point deadline) const {
  Holders holders = holders_of(holdings);
  for (bool again = true; again; again &= Clock::now() < deadline) {
    again = false;
    for (RouterId router = 0; router < holdings.size(); ++router)
      again |= coverage_.network.stores(router) && refill(router, holdings[router], holders);
  }
  return holdings;
}

// A copy adds no more among many than among few.
double LocalSearch::bound(const Holdings& holdings) const {
  const Holders holders = holders_of(holdings);
  double sum = coverage_.utility(holdings);
  for (RouterId router = 0; router < holdings.size(); ++router) {
    if (!coverage_.network.stores(router)) continue;
    const std::vector<double> worth = gains(router, holders);
    auto free = static_cast<double>(coverage_.network.caches[router]->capacity.amount);
    for (const ObjectId object : ranked(router, worth)) {
      const double room = coverage_.network.room(router, object);
      sum += worth[object] * std::clamp(free / room, 0.0, 1.0);
      free -= room;
    }
  }
  return sum;
}

}  // namespace litebed::models
