// Checks a prediction against the assumptions that all models of rates share.
#include <fmt/format.h>

#include "models/prediction.hpp"

namespace litebed::models {
namespace {

void check_links(const CacheNetwork& network, Prediction& prediction) {
  const srouter::Scenario& scenario = network.experiment.scenario;
  double busiest = 0;
  double overflow = 0;
  double jitter_load = 0;
  const std::uint64_t largest = std::max<std::uint64_t>(1, scenario.objects.sizes().most.count);
  for (srouter::LinkId link = 0; link < network.graph.links(); ++link) {
    const srouter::LinkSettings& settings = scenario.links[link];
    const Flows::OnLink& there = prediction.flows.links[link];
    const Flows::OnLink& back = prediction.flows.links[srouter::reverse(link)];
    if (!settings.reorder)
      jitter_load = std::max(jitter_load, (there.requests + back.requests) * to_seconds(settings.jitter));
    if (!settings.bandwidth.limited()) continue;
    const double load = (there.requests * scenario.workload->request_size.bits() + 8 * back.bytes) /
                        settings.bandwidth.rate.bits_per_second;
    busiest = std::max(busiest, load);
    const std::uint64_t room = std::min(settings.queue.packets, settings.queue.bytes.count / largest);
    overflow = std::max(overflow, std::pow(load, static_cast<double>(room) + 1));
  }
  if (busiest >= 1)
    throw UnsupportedJob(
        fmt::format("links: one would be loaded to {:.0f}% of its bandwidth", 100 * busiest));
  if (busiest > 0.2)
    prediction.warnings.push_back(fmt::format(
        "a link is loaded to {:.0f}%, and the model leaves out the wait in its queue", 100 * busiest));
  if (overflow > 1e-3)
    prediction.warnings.emplace_back(
        "a link's queue is short enough to drop packets, which the model leaves out");
  if (jitter_load > 0.1)
    prediction.warnings.emplace_back(
        "with jitter and no reordering, packets wait for the ones before them, which the model leaves out");
}

void check_origins(const CacheNetwork& network, Prediction& prediction) {
  double busiest = 0;
  for (const Origin& origin : network.origins)
    busiest = std::max(busiest, prediction.flows.at_origin(origin));
  const double load = busiest * to_seconds(network.experiment.scenario.workload->mean_service);
  if (load >= 1)
    throw UnsupportedJob(fmt::format(
        "content.service_rate: an origin would get {:.4g} requests a second, and never catch up", busiest));
  if (load > 0.7)
    prediction.warnings.push_back(
        fmt::format("an origin is loaded to {:.0f}%, so a small error in its load is a large one in latency",
                    100 * load));
}

/// The longest round trip from a client to an origin, counting only the links' delays.
Time longest_round_trip(const CacheNetwork& network) {
  const srouter::Scenario& scenario = network.experiment.scenario;
  Time longest{};
  for (const Origin& origin : network.origins) {
    std::vector<Time> trips(network.graph.routers());
    for (auto router = origin.order.rbegin(); router != origin.order.rend(); ++router) {
      for (const srouter::LinkId link : origin.routes->next(*router)) {
        const Time both_ways = scenario.links[link].delay + scenario.links[srouter::reverse(link)].delay;
        trips[*router] = std::max(trips[*router], both_ways + trips[network.graph.to(link)]);
      }
      if (network.clients[*router].rate > 0) longest = std::max(longest, trips[*router]);
    }
  }
  return longest;
}

/// `download` is the mean time of a miss, in seconds.
void check_timeout(const CacheNetwork& network, double download, Prediction& prediction) {
  const srouter::Workload& workload = *network.experiment.scenario.workload;
  if (longest_round_trip(network) >= workload.timeout)
    throw UnsupportedJob("requests.timeout: it is over before an origin can answer its farthest client");
  if (workload.mean_service > Time::zero() && 4 * download > to_seconds(workload.timeout))
    prediction.warnings.emplace_back(
        "some requests would time out and be sent again, which the model leaves out");
}

/// The models assume instant downloads. In a run, requests also miss while the response to an earlier one is
/// on its way.
void check_download_time(double download, Prediction& prediction) {
  double residence = HUGE_VAL;
  for (const auto& router : prediction.flows.routers) {
    if (router.held > 0 && router.lookups > router.hits)
      residence = std::min(residence, router.held / (router.lookups - router.hits));
  }
  if (download > 0.05 * residence) {
    prediction.warnings.push_back(
        fmt::format("a download takes {:.3g} s, and an object stays in the busiest cache for {:.3g} s; "
                    "the model takes downloads as instant",
                    download, residence));
  }
}

void check_warmup(const CacheNetwork& network, double rate, Prediction& prediction) {
  double to_fill = 0;
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    const Flows::AtRouter& at = prediction.flows.routers[router];
    if (at.lookups > 0 && network.caches[router]->policy != "static")
      to_fill = std::max(to_fill, (at.held - static_cast<double>(network.caches[router]->initial.size())) *
                                      rate / at.lookups);
  }
  const auto warmup = static_cast<double>(network.experiment.scenario.workload->warmup);
  if (to_fill - warmup > 0.01 * (network.experiment.forecast.requests - warmup)) {
    prediction.warnings.push_back(
        fmt::format("the model is for warm caches, and one takes at least {:.0f} requests to fill, but "
                    "requests.warmup is {}",
                    to_fill, warmup));
  }
}

}  // namespace

void check_assumptions(const CacheNetwork& network, Prediction& prediction) {
  const bool fixed = prediction.model == "static";
  if (!fixed) network.expect_whole_objects();
  check_links(network, prediction);
  check_origins(network, prediction);
  const double rate = prediction.flows.requests();
  double misses = 0;
  for (const Origin& origin : network.origins) misses += prediction.flows.at_origin(origin);
  // The latency of hits is attributed to the misses too, which errs on the side of a warning.
  const double on_the_way = outstanding_requests(network, prediction) - prediction.searching.value_or(0);
  const double download = on_the_way / std::max(misses, 1e-3 * rate);
  check_timeout(network, download, prediction);
  if (!fixed) check_download_time(download, prediction);
  check_warmup(network, rate, prediction);
  if (!network.experiment.scenario.workload->group_names.empty())
    prediction.warnings.emplace_back(
        "the model covers all clients together, and gives no metrics of their groups");
  prediction.assumptions.emplace_back(
      "requests are independent, packets never queue, and the caches have long been warm");
}

}  // namespace litebed::models
