#include "runner/partitioning/thread_plan.hpp"

#include "io/system/machine.hpp"
#include "runner/partitioning/grouping.hpp"

namespace litebed::runner {
namespace {

/// Several threads are faster only if the run is long, and each thread forwards many packets in each time
/// window, at whose end the threads synchronize.
constexpr double kFewestHopsToDivide = 4e6;
constexpr double kFewestHopsPerWindow = 1500;
/// Partitioning a network takes, for each link, as long as a second thread saves on this many packet-hops.
constexpr double kFewestHopsPerLink = 20;

}  // namespace

std::size_t threads_that_pay(const TrafficForecast& traffic, Time window) {
  return static_cast<std::size_t>(
      std::min(1e6, traffic.packet_hops * to_seconds(window) / kFewestHopsPerWindow));
}

results::Layout plan_threads(const jobs::Experiment& experiment, std::size_t threads, bool threads_stated,
                             const std::string& host) {
  const auto began = std::chrono::steady_clock::now();
  results::Layout layout{srouter::Placement(experiment.scenario.graph->routers()), {host}};
  if (threads == 1 || (!threads_stated && (experiment.clock == jobs::Clock::real || experiment.runs_python)))
    return layout;

  const TrafficForecast traffic = forecast_traffic(experiment);
  if (!threads_stated) {
    if (traffic.packet_hops * to_seconds(experiment.forecast.length.value_or(Time{})) <
        std::max(kFewestHopsToDivide, kFewestHopsPerLink * experiment.scenario.graph->links()))
      return layout;
    const std::vector<Time> delays = experiment.scenario.least_delays();
    threads = std::min({threads, threads_that_pay(traffic, *std::max_element(delays.begin(), delays.end())),
                        io::usable_memory() / 2 / experiment.forecast.memory.count});
  }
  const Grouping grouping(experiment, traffic);
  for (; threads > 1; threads /= 2) {
    const std::vector<std::uint32_t> group_of = grouping.split(std::vector<double>(threads, 1));
    if (!threads_stated && threads_that_pay(traffic, grouping.least_cut_delay(group_of)) < threads) continue;
    layout.placement.assign(group_of.begin(), group_of.end());
    layout.hosts.resize(count_groups(group_of), host);
    break;
  }
  if (threads_stated && layout.hosts.size() < threads)
    layout.notices.push_back(results::too_few_partitions_notice(layout.hosts.size(), threads, "threads"));
  if (experiment.runs_python && layout.hosts.size() > 1)
    layout.notices.emplace_back(
        "the threads take turns to run Python, so one thread or --agents is usually faster");
  layout.planning = std::chrono::steady_clock::now() - began;
  return layout;
}

}  // namespace litebed::runner
