// The goal `counters`: the decay rates and search time limits with the least delay in one domain.
// Source: G. Domingues et al., "Search and Placement in Tiered Cache Networks", 5.
//
// 1. Take the budget, a cache's mean number of objects, from --budget or from the job's counters.
// 2. Let an Allocation divide it among the objects, by --method. The method `search` keeps the job's
//    occupancies.
// 3. Give each object an endless search or none. The method `small` keeps the job's time limit.
// 4. Write the decay rates that yield those occupancies, and predict the new job's delay.
#include <numeric>

#include <fmt/format.h>

#include "models/domain.hpp"
#include "models/optimize/allocation.hpp"
#include "models/optimize/goals.hpp"
#include "models/prediction.hpp"
#include "results/format/metric_names.hpp"

namespace litebed::models {
namespace {

/// The round trip from a router to the origin, plus the origin's service time without queuing.
double origin_delay_from(const CacheNetwork& network, RouterId router) {
  const srouter::Scenario& scenario = network.experiment.scenario;
  const std::vector<RouterId> route = network.route(router, network.origins.front());
  Time delay = scenario.workload->mean_service;
  for (std::size_t step = 1; step < route.size(); ++step) {
    const srouter::LinkId link = network.graph.link(route[step - 1], route[step]);
    delay += scenario.links[link].delay + scenario.links[srouter::reverse(link)].delay;
  }
  return to_seconds(delay);
}

void write_counters(OutputJob& output, const Domain& domain, const std::vector<double>& held,
                    const std::vector<double>& limits) {
  const CacheNetwork& network = output.network();
  // A stateful walk ends once it has visited every router, so this limit is as good as none.
  const double endless = 10 * static_cast<double>(domain.routers.size()) / domain.hop_rate;
  Json rates = {{"default", 1e9}, {"objects", Json::object()}};
  Json times = {{"default", 0}, {"objects", Json::object()}};
  for (ObjectId object = 0; object < held.size(); ++object) {
    const double rate = network.demand(domain.routers.front(), object);
    if (held[object] > 0)
      rates["objects"][network.objects.name(object)] =
          held[object] == 1 ? 0 : rate / std::pow(held[object], 1 / (domain.threshold + 1));
    if (limits[object] > 0)
      times["objects"][network.objects.name(object)] =
          fmt::format("{:.9f}s", std::isinf(limits[object]) ? endless : limits[object]);
  }
  Json chain = output.chain_of(domain.routers.front());
  for (Json& entry : chain) {
    if (entry["use"] == "cache")
      (entry["policy"].is_object() ? entry["policy"] : entry)["decay_rate"] = rates;
    if (entry["use"] == "random_walk") entry["ttl"] = times;
  }
  Json select = Json::array();
  for (const RouterId router : domain.routers) select.push_back(output.vid(router));
  output.document["routers"].push_back({{"select", select}, {"chain", chain}});
}

/// The model's prediction for the new job, with the domain's real size and the origin's queue.
Json describe_counters(const OutputJob& output, const std::vector<double>& shares,
                       const std::vector<double>& held) {
  const auto job = output.save();
  const auto experiment = job->prepare(0);
  const CacheNetwork network(*experiment);
  const Prediction prediction = predict(network, "random-walk");
  for (const std::string& warning : prediction.warnings) output.notice(warning);
  const double mean_delay =
      std::get<double>(predicted_metrics(network, prediction).get(results::metric::kMeanLatencyMs));
  const Domain domain = domains_of(network).front();
  std::vector<WalkOutcome> walks;
  WalkOutcome mean{0, 0};
  for (ObjectId object = 0; object < held.size(); ++object) {
    const auto [misses, seconds] = walks.emplace_back(domain.walk(held[object], domain.time_limits[object]));
    mean = {mean.misses + shares[object] * misses, mean.seconds + shares[object] * seconds};
  }
  const double from_origin = mean.misses > 0 ? (mean_delay - 1000 * mean.seconds) / mean.misses : 0;
  Json rows = Json::array({{{"object", nullptr},
                            {"occupancy", std::accumulate(held.begin(), held.end(), 0.0)},
                            {"searched", nullptr},
                            {"delay_ms", mean_delay}}});
  for (ObjectId object = 0; object < held.size(); ++object) {
    rows.push_back({{"object", network.objects.name(object)},
                    {"occupancy", held[object]},
                    {"searched", domain.time_limits[object] > 0},
                    {"delay_ms", 1000 * walks[object].seconds + walks[object].misses * from_origin}});
  }
  return rows;
}

}  // namespace

Json optimize_counters(OutputJob& output, GoalOptions& options) {
  enum Method : std::size_t { kJoint, kLarge, kZero, kSmall, kSearch };
  const auto given_method = options.take("method");
  const std::size_t method =
      given_method ? given_method->choice({"joint", "large", "zero", "small", "search"}) : kJoint;
  const auto budget = method == kSearch ? std::nullopt : options.take("budget");
  options.refuse_rest();
  const CacheNetwork& network = output.network();
  network.expect_at_most(1e6);
  const std::vector<Domain> domains = domains_of(network);
  if (domains.size() != 1 || domains.front().routers.size() < 2 || !domains.front().stateful ||
      network.origins.size() != 1)
    throw UnsupportedJob("the optimum is for one origin, and one domain with stateful random walks");
  const Domain& domain = domains.front();
  const CacheNetwork::Client& client = network.clients[domain.routers.front()];
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    const bool inside = network.caches[router].has_value();
    if (client.rate == 0 || network.clients[router].rate != (inside ? client.rate : 0) ||
        (inside && network.clients[router].shares != client.shares))
      throw UnsupportedJob(
          "requests.clients: the optimum is for equal clients at all routers of the domain, and no others");
  }
  std::vector<double> held;
  for (ObjectId object = 0; object < network.objects.objects(); ++object)
    held.push_back(domain.occupancy(object, client.rate * (*client.shares)[object]));
  const Allocation allocation{
      *client.shares, budget ? budget->positive_number() : std::accumulate(held.begin(), held.end(), 0.0),
      domain.hop_rate, origin_delay_from(network, domain.routers.front()), domain.routers.size() - 1};
  if (allocation.origin_delay == 0)
    throw UnsupportedJob("links: the origin answers at once, so caching gains nothing");
  std::vector<double> limits = domain.time_limits;
  if (method == kSmall &&
      (std::adjacent_find(limits.begin(), limits.end(), std::not_equal_to()) != limits.end() ||
       limits[0] * domain.hop_rate > 1))
    throw UnsupportedJob(
        "ttl: the method small is for one time limit that allows less than a hop on average");
  if (method != kSearch) {
    held = method == kJoint   ? allocation.joint()
           : method == kLarge ? allocation.for_endless_search()
           : method == kZero  ? allocation.for_no_search()
                              : allocation.for_short_search(limits[0]);
  }
  for (ObjectId object = 0; object < held.size() && method != kSmall; ++object) {
    const bool searches =
        method == kLarge ? held[object] > 0 : method != kZero && allocation.search_pays(held[object]);
    limits[object] = searches ? HUGE_VAL : 0;
  }
  write_counters(output, domain, held, limits);
  return describe_counters(output, allocation.shares, held);
}

}  // namespace litebed::models
