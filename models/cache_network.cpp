#include "models/cache_network.hpp"

#include <fmt/format.h>

#include "jobs/spec/parts.hpp"
#include "jobs/workload/demand.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::models {
namespace {

/// The name of a cache's replacement or admission policy, and the setting that holds the policy's keys.
std::pair<std::string, Setting> inner_part(const Setting& cache, const char* key, const char* fallback) {
  const auto given = cache.find(key);
  if (!given) return {fallback, cache};
  return {jobs::name_of_inner_part(*given), given->is_object() ? *given : cache};
}

}  // namespace

void throw_unsupported(const Setting& cause, const std::string& why) {
  throw UnsupportedJob(cause.place() + ": " + why);
}

void for_each_request(const CacheNetwork& network,
                      const std::function<void(const srouter::Request&, bool)>& take) {
  const srouter::Scenario& scenario = network.experiment.scenario;
  scenario.workload->open()->for_each_before(scenario.duration,
                                             [&](const srouter::Request& request, std::uint64_t index) {
                                               take(request, index >= scenario.workload->warmup);
                                             });
}

std::optional<CacheSettings> cache_at(const jobs::Experiment& experiment, RouterId router) {
  std::optional<CacheSettings> cache;
  const std::vector<Setting>& chain = experiment.chains[router];
  for (std::size_t position = 0; position < chain.size(); ++position) {
    const Setting& entry = chain[position];
    if (entry["use"].text() != "cache") continue;
    if (cache) throw_unsupported(entry, "this is its router's second cache");
    const auto [policy, policy_keys] = inner_part(entry, "policy", "lru");
    const auto [admission, admission_keys] = inner_part(entry, "admit", "all");
    const auto admit_probability = admission == "all" ? std::optional(1.0)
                                   : admission == "probability"
                                       ? std::optional(admission_keys["probability"].fraction())
                                       : std::nullopt;
    cache = {entry,
             policy,
             policy_keys,
             admission,
             admit_probability,
             *experiment.scenario.routers[router].chain[position].traits.capacity};
    if (const auto initial = entry.find("initial")) {
      for (const Setting& name : initial->items()) cache->initial.push_back(experiment.scope->object(name));
    }
  }
  return cache;
}

std::optional<Setting> handler_at(const jobs::Experiment& experiment, RouterId router,
                                  std::string_view name) {
  for (const Setting& entry : experiment.chains[router]) {
    if (entry["use"].text() == name) return entry;
  }
  return std::nullopt;
}

std::vector<RouterId> order_toward(const srouter::Graph& graph, const srouter::RouteTable& routes) {
  std::vector<std::uint32_t> waiting(graph.routers());
  for (RouterId router = 0; router < graph.routers(); ++router) {
    for (const srouter::LinkId link : routes.next(router)) ++waiting[graph.to(link)];
  }
  std::vector<RouterId> order;
  for (RouterId router = 0; router < graph.routers(); ++router) {
    if (waiting[router] == 0) order.push_back(router);
  }
  for (std::size_t done = 0; done < order.size(); ++done) {
    for (const srouter::LinkId link : routes.next(order[done])) {
      if (--waiting[graph.to(link)] == 0) order.push_back(graph.to(link));
    }
  }
  return order;
}

CacheNetwork::CacheNetwork(const jobs::Experiment& source)
    : experiment(source),
      graph(*source.scenario.graph),
      objects(source.scenario.objects),
      clients(graph.routers()) {
  if (!experiment.scenario.has_clients()) throw UnsupportedJob("the job has no requests");
  if (objects.segments() != nullptr)
    throw UnsupportedJob(
        "content.segment: a download's requests follow each other, at a rate that the network sets");
  if (experiment.scenario.routing.by_routers)
    throw UnsupportedJob("routing: the routes are known only in a run");
  if (objects.freshness() != kNever) throw UnsupportedJob("content.freshness: copies expire");
  if (objects.updates().any()) throw UnsupportedJob("content.update_rate: objects change");
  if (!objects.has_tables())
    throw UnsupportedJob(R"(content.popularity: the models need a table of all objects, "sampler": "table")");
  if (objects.origins_of(0).size() > 1)
    throw UnsupportedJob("content.replicas: an object has several origins");
  expect_at_most(1e9);
  std::map<RouterId, std::vector<ObjectId>> by_origin;
  for (ObjectId object = 0; object < objects.objects(); ++object) {
    by_origin[objects.origin(object)].push_back(object);
    equal_sizes &= objects.size(object) == objects.size(0);
  }
  for (RouterId router = 0; router < graph.routers(); ++router) {
    auto& cache = caches.emplace_back(cache_at(experiment, router));
    if (!cache) continue;
    if (cache->capacity.in_bytes && equal_sizes && cache->capacity.amount > 0)
      cache->capacity = {size(0) > 0 ? cache->capacity.amount / objects.size(0).count : objects.objects(),
                         false};
    double filled = 0;
    for (const ObjectId object : cache->initial) filled += room(router, object);
    if (filled > static_cast<double>(cache->capacity.amount))
      throw_unsupported(cache->entry, "its initial objects exceed its capacity");
  }
  if (const auto& demand = experiment.demand) {
    for (const jobs::Demand::Client& client : demand->clients)
      clients[client.router] = {client.rate, &demand->popularities[client.popularity]->facts()->popularity};
  }
  srouter::SharedRoutes shared(experiment.scenario);
  for (auto& [origin, own] : by_origin) {
    const auto routes = shared.table(origin);
    origins.push_back({origin, std::move(own), routes, order_toward(graph, *routes)});
    for (const RouterId client : experiment.scenario.workload->clients) {
      if (routes->hops(client) < 0) throw UnsupportedJob("routing: a client has no route to an origin");
    }
  }
}

std::vector<RouterId> CacheNetwork::route(RouterId from, const Origin& origin) const {
  std::vector<RouterId> routers{from};
  while (routers.back() != origin.router)
    routers.push_back(graph.to(origin.routes->next(routers.back()).front()));
  return routers;
}

void CacheNetwork::expect_independent_requests() const {
  const auto& demand = experiment.demand;
  if (!demand) throw UnsupportedJob("requests.trace: a trace's requests are not independent");
  if (demand->arrivals != jobs::Demand::Arrivals::poisson)
    throw UnsupportedJob("requests.arrivals: they are not Poisson");
  if (demand->requests_before_start() > 0) throw UnsupportedJob("requests.groups: some clients start late");
  if (demand->shot_noise) throw UnsupportedJob("content.shot_noise: popularity changes with time");
  if (!demand->flash_crowds.empty())
    throw UnsupportedJob("content.flash_crowds: popularity changes with time");
}

void CacheNetwork::expect_whole_objects() const {
  if (const auto chunks = experiment.figures.find("chunks.count");
      chunks != experiment.figures.end() && chunks->second > 1)
    throw UnsupportedJob("content.chunks: a viewer's requests follow each other, and are not independent");
}

void CacheNetwork::expect_ideal_network() const {
  const srouter::Scenario& scenario = experiment.scenario;
  if (!scenario.link_changes.empty() || !scenario.router_changes.empty())
    throw UnsupportedJob("events: the network changes with time");
  if (!scenario.applications.empty()) throw UnsupportedJob("apps: no model covers applications");
  for (srouter::LinkId link = 0; link < graph.links(); ++link) {
    if (scenario.links[link].loss.any()) throw UnsupportedJob("links: packets are lost");
    if (scenario.links[link].bandwidth.trace) throw UnsupportedJob("links: a bandwidth follows a trace");
  }
  for (RouterId router = 0; router < graph.routers(); ++router) {
    const srouter::RouterSettings& settings = scenario.routers[router];
    if (settings.ingress.limited() || settings.egress.limited() || settings.processing > Time::zero())
      throw UnsupportedJob("routers: ingress, egress or processing makes packets queue");
    if (const auto aggregate = caches[router] ? caches[router]->entry.find("aggregate") : std::nullopt;
        aggregate && aggregate->boolean())
      throw_unsupported(*aggregate, "requests are aggregated");
  }
}

void CacheNetwork::expect_no_search(std::string_view other) const {
  constexpr std::array kPassive{"cache", "occupancy", "arrivals", "contents", "shadow_requests"};
  for (RouterId router = 0; router < graph.routers(); ++router) {
    for (const Setting& entry : experiment.chains[router]) {
      const std::string name = entry["use"].text();
      if (name != other && std::count(kPassive.begin(), kPassive.end(), name) == 0)
        throw_unsupported(entry, "the model does not cover the handler " + name);
    }
  }
}

void CacheNetwork::expect_at_most(double pairs) const {
  if (static_cast<double>(graph.routers()) * static_cast<double>(objects.objects()) > pairs)
    throw UnsupportedJob(fmt::format("{} routers times {} objects are more than the {:.0f} that it can take",
                                     graph.routers(), objects.objects(), pairs));
}

}  // namespace litebed::models
