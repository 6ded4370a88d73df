// Whether a network of caches is ergodic: whether its long-run behavior is independent of its initial
// contents.
// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", theorems 35, 36 and 42.
//
// 1. Every cache that is not static needs a client that requests every object, must admit something, and must
//    be ergodic when alone.
// 2. Then any one of three conditions suffices: no policy protects objects from eviction as FIFO does; every
//    cache admits with a probability below 1; or no link carries requests in both directions.
//
// The conditions are sufficient, not necessary.
#include <fmt/format.h>

#include "jobs/workload/demand.hpp"
#include "models/prediction.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::models {
namespace {

/// Whether no link carries requests both ways.
bool is_feed_forward(const jobs::Experiment& experiment) {
  const srouter::Graph& graph = *experiment.scenario.graph;
  srouter::SharedRoutes shared(experiment.scenario);
  std::vector<bool> used(graph.links());
  for (const RouterId origin : experiment.scenario.objects.origins()) {
    const auto routes = shared.table(origin);
    for (RouterId router = 0; router < graph.routers(); ++router) {
      for (const srouter::LinkId link : routes->next(router)) {
        if (used[srouter::reverse(link)]) return false;
        used[link] = true;
      }
    }
  }
  return true;
}

/// By router, whether its client asks for every object.
std::vector<bool> positive_streams(const jobs::Experiment& experiment) {
  std::vector<bool> whole;
  for (const auto& popularity : experiment.demand->popularities) {
    const std::vector<double>& shares = popularity->facts()->popularity;
    whole.push_back(std::count(shares.begin(), shares.end(), 0) == 0);
  }
  std::vector<bool> positive(experiment.scenario.graph->routers());
  for (const jobs::Demand::Client& client : experiment.demand->clients)
    positive[client.router] = whole[client.popularity];
  return positive;
}

std::optional<std::string> obstacle_to_ergodicity(const jobs::Experiment& experiment) {
  constexpr std::array kNonProtective{
      "lru", "random", "lfu", "perfect_lfu", "climb", "ttl", "reinforced_counter"};
  const std::vector<bool> positive = positive_streams(experiment);
  bool protective = false;
  bool probabilistic = true;
  for (RouterId router = 0; router < positive.size(); ++router) {
    const auto cache = cache_at(experiment, router);
    if (!cache || cache->policy == "static" || cache->capacity.amount == 0) continue;
    if (!positive[router])
      return fmt::format("router {} has a cache, but no client that asks for every object",
                         experiment.scenario.graph->vid(router));
    if (cache->admit_probability == 0)
      return fmt::format("the cache of router {} admits nothing", experiment.scenario.graph->vid(router));
    probabilistic &= cache->admit_probability > 0 && cache->admit_probability < 1;
    const bool single = !cache->capacity.in_bytes && cache->capacity.amount == 1;
    if (single || std::count(kNonProtective.begin(), kNonProtective.end(), cache->policy) > 0) continue;
    protective = true;
    // With one object more than fits, FIFO keeps the cyclic order that it starts with.
    if (cache->policy != "fifo" || cache->capacity.in_bytes ||
        cache->capacity.amount + 1 == experiment.scenario.objects.objects())
      return fmt::format("the {} cache of router {} is not known to forget its start even when alone",
                         cache->policy, experiment.scenario.graph->vid(router));
  }
  if (!protective || probabilistic || is_feed_forward(experiment)) return std::nullopt;
  return "FIFO protects objects, requests cross links both ways, and admission is not by chance";
}

}  // namespace

std::optional<std::string> ergodicity_warning(const jobs::Experiment& experiment) {
  if (!experiment.demand) return std::nullopt;
  std::optional<std::string> obstacle;
  try {
    obstacle = obstacle_to_ergodicity(experiment);
  } catch (const UnsupportedJob& reason) {
    obstacle = reason.what();
  }
  if (!obstacle) return std::nullopt;
  return "none of Rosensweig's three conditions for ergodicity holds (" + *obstacle +
         "), so the result may depend on what the caches start with";
}

}  // namespace litebed::models
