// Reads `requests.timeout`, or derives a default from the network's delays.
#include <algorithm>
#include <map>

#include <litebed/breadth_first_search.hpp>

#include "jobs/settings/quantities.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

/// The longest one-way trip from the first origin along a tree of fewest hops, with empty queues.
double longest_trip_seconds(const srouter::Scenario& scenario, Bytes size) {
  const srouter::Graph& graph = *scenario.graph;
  const auto sending = [&](Bitrate rate) { return rate.limited() ? size.bits() / rate.bits_per_second : 0; };
  const auto crossing = [&](const srouter::LinkSettings& link) {
    return to_seconds(link.delay + link.jitter) + sending(link.bandwidth.mean());
  };
  std::vector<double> step(graph.links() / 2);
  for (srouter::LinkId link = 0; link < graph.links(); ++link)
    step[link / 2] = std::max(step[link / 2], crossing(scenario.links[link]));
  for (const srouter::LinkChange& change : scenario.link_changes) {
    step[change.link / 2] = std::max(step[change.link / 2], crossing(scenario.links.kinds[change.kind]));
  }
  std::vector<double> trip(graph.routers(), -1);
  const RouterId origin = scenario.objects.origins().front();
  trip[origin] = 0;
  BreadthFirstSearch(graph, {origin}).run([&](RouterId from, std::size_t port, RouterId to) {
    if (trip[to] >= 0) return;
    const srouter::RouterSettings& router = scenario.routers[from];
    trip[to] = trip[from] + to_seconds(router.processing) + sending(router.ingress) + sending(router.egress) +
               step[graph.links_from(from)[port] / 2];
  });
  return *std::max_element(trip.begin(), trip.end());
}

/// The longest that handlers may hold a request, if it meets every group of handlers once.
double handler_wait_seconds(const srouter::Scenario& scenario) {
  std::map<std::pair<std::string, std::string>, Time> longest;
  for (const srouter::RouterSettings& kind : scenario.routers.kinds) {
    for (const auto& step : kind.chain) {
      Time& held = longest[{step.name, step.traits.group}];
      held = std::max(held, step.traits.holds_requests_for);
    }
  }
  double seconds = 0;
  for (const auto& [group, held] : longest) seconds += to_seconds(held);
  return seconds;
}

}  // namespace

void choose_request_timeout(const SpecContext& context) {
  srouter::Scenario& scenario = context.experiment.scenario;
  if (!scenario.workload) return;
  if (const auto stated = context.find("requests", "timeout")) {
    scenario.workload->timeout = scenario.workload->least_timeout = stated->positive_time();
    return;
  }
  const Bytes largest = std::max(scenario.workload->request_size, scenario.objects.sizes().most);
  // No two routers are further apart than twice that trip, so a round trip takes at most four. The timeout
  // allows three round trips, 1000 requests queued at the origin, and twice the handlers' wait.
  const double seconds =
      std::clamp(12 * longest_trip_seconds(scenario, largest) +
                     1000 * to_seconds(scenario.workload->mean_service) + 2 * handler_wait_seconds(scenario),
                 1.0, to_seconds(kLongestTime));
  scenario.workload->timeout = from_seconds(seconds);
}

}  // namespace litebed::jobs
