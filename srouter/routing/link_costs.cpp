#include "srouter/routing/link_costs.hpp"

#include <cmath>

#include <litebed/random.hpp>

namespace litebed::srouter {

LinkCosts::LinkCosts(const Scenario& scenario) : scenario_(scenario), has_one_metric_(finds_one_metric()) {
  if (!has_one_metric_ || scenario.routing.symmetric) compute_all();
}

bool LinkCosts::finds_one_metric() const {
  const SettingsTable<LinkSettings>& links = scenario_.links;
  std::vector<bool> is_used(links.kinds.size());
  for (const std::uint32_t kind : links.kind_of) is_used[kind] = true;
  for (const LinkChange& change : scenario_.link_changes) is_used[change.kind] = true;
  for (std::size_t kind = 0; kind < is_used.size(); ++kind) {
    if (is_used[kind] && metric_of(links.kinds[kind]) != metric_of(links[0])) return false;
  }
  return true;
}

void LinkCosts::compute_all() {
  costs_.resize(scenario_.graph->links());
  for (LinkId link = 0; link < costs_.size(); ++link) costs_[link] = compute(link);
}

bool LinkCosts::review_changes() {
  if (!has_one_metric_ || finds_one_metric()) return false;
  has_one_metric_ = false;
  compute_all();
  return true;
}

// Whole numbers, so that equal costs are equal in any order of addition. At least 1, or routes could loop.
std::uint64_t LinkCosts::metric_of(const LinkSettings& link) const {
  constexpr double kWeightUnit = 1e6;
  switch (scenario_.routing.metric) {
    case RouteMetric::weight:
      return static_cast<std::uint64_t>(std::max(1LL, std::llround(link.weight * kWeightUnit)));
    case RouteMetric::delay:
      return static_cast<std::uint64_t>(std::max<std::int64_t>(1, link.delay.count()));
    case RouteMetric::hops:
      break;
  }
  return 1;
}

Cost LinkCosts::compute(LinkId link) const {
  constexpr Cost kHop = Cost{1} << 46;
  const auto metric = [this](LinkId id) {
    const auto found = changed_.find(id);
    return found != changed_.end() ? found->second : metric_of(scenario_.links[id]);
  };
  const RoutingSettings& routing = scenario_.routing;
  const std::uint64_t forward = metric(link);
  if (forward == 0) return kDown;
  if (!routing.symmetric)
    return has_one_metric_ ? kUnit : Cost{forward} << 64 | (routing.multipath ? 0 : kHop);
  const std::uint64_t backward = metric(reverse(link));
  const std::uint64_t tie_breaker = Random(0, link / 2, "symmetric routes")() >> 24;
  return backward == 0 ? kDown : Cost{forward + backward} << 64 | kHop | tie_breaker;
}

void LinkCosts::advance(std::size_t changes, const std::function<void(LinkId, Cost)>& before) {
  while (known_changes_ < changes) {
    const LinkChange& change = scenario_.link_changes[known_changes_++];
    changed_[change.link] = change.up ? metric_of(scenario_.links.kinds[change.kind]) : 0;
    for (const LinkId link : {change.link, reverse(change.link)}) {
      const Cost cost = compute(link);
      if (cost == (*this)[link]) continue;
      before(link, cost);
      costs_.resize(scenario_.graph->links(), kUnit);
      costs_[link] = cost;
      version_ = known_changes_;
    }
  }
}

}  // namespace litebed::srouter
