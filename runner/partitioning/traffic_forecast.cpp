#include "runner/partitioning/traffic_forecast.hpp"

#include <algorithm>

#include "srouter/routing/routes.hpp"

namespace litebed::runner {
namespace {

/// Adds to `traffic` the load of sending each router's `packets` to the table's destination, split evenly
/// where there are several next hops. A router is visited after all routers that forward to it.
void route_packets(const srouter::Graph& graph, const srouter::RouteTable& table, std::vector<double> packets,
                   double bits, TrafficForecast& traffic) {
  std::vector<std::uint32_t> pending_inputs(graph.routers());
  for (RouterId router = 0; router < graph.routers(); ++router) {
    for (const srouter::LinkId link : table.next(router)) ++pending_inputs[graph.to(link)];
  }
  std::vector<RouterId> ready;
  for (RouterId router = 0; router < graph.routers(); ++router) {
    if (pending_inputs[router] == 0) ready.push_back(router);
  }
  while (!ready.empty()) {
    const RouterId router = ready.back();
    ready.pop_back();
    traffic.packets_at_router[router] += packets[router];
    for (const srouter::LinkId link : table.next(router)) {
      const double share = packets[router] / static_cast<double>(table.next(router).size());
      packets[graph.to(link)] += share;
      traffic.packets_on_edge[link / 2] += share;
      traffic.packet_hops += share;
      traffic.bit_hops += share * bits;
      if (--pending_inputs[graph.to(link)] == 0) ready.push_back(graph.to(link));
    }
  }
}

}  // namespace

TrafficForecast forecast_traffic(const jobs::Experiment& experiment) {
  const srouter::Scenario& scenario = experiment.scenario;
  const srouter::Graph& graph = *scenario.graph;
  const jobs::Forecast& forecast = experiment.forecast;
  TrafficForecast traffic{std::vector<double>(graph.routers()), std::vector<double>(graph.links() / 2)};
  srouter::SharedRoutes routes(scenario);
  // Each destination costs a pass over the graph, so on a large graph only a sample of them is routed.
  const std::size_t affordable = std::max<std::size_t>(4, 2'000'000 / (graph.links() + 1));

  if (scenario.workload) {
    const auto& origins = scenario.objects.origins();
    const std::size_t sampled = std::min(origins.size(), affordable);
    std::vector<double> packets(graph.routers());
    for (const RouterId client : scenario.workload->clients) {
      packets[client] +=
          2 * forecast.requests_per_second / static_cast<double>(scenario.workload->clients.size() * sampled);
    }
    const double bits = (scenario.objects.size(0).bits() + scenario.workload->request_size.bits()) / 2;
    for (std::size_t index = 0; index < sampled; ++index) {
      route_packets(graph, *routes.table(origins[index * origins.size() / sampled]), packets, bits, traffic);
    }
  }
  const std::size_t sampled = std::min(forecast.streams.size(), affordable);
  for (std::size_t index = 0; index < sampled; ++index) {
    const jobs::Forecast::Stream& stream = forecast.streams[index * forecast.streams.size() / sampled];
    std::vector<double> packets(graph.routers());
    packets[stream.from] = stream.packets_per_second * static_cast<double>(forecast.streams.size()) /
                           static_cast<double>(sampled);
    route_packets(graph, *routes.table(stream.to), std::move(packets), stream.size.bits(), traffic);
  }
  return traffic;
}

}  // namespace litebed::runner
