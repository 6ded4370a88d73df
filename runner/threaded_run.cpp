#include "runner/threaded_run.hpp"

#include <thread>

#include "io/system/machine.hpp"
#include "runner/crash_report.hpp"
#include "runner/partition_run.hpp"
#include "runner/partitioning/grouping.hpp"
#include "runner/thread_exchange.hpp"

namespace litebed::runner {
namespace {

using srouter::PartitionId;

/// Several threads are faster only if the run is long, and each thread forwards many packets in each time
/// window, at whose end the threads synchronize.
constexpr double kFewestHopsToDivide = 4e6;
constexpr double kFewestHopsPerWindow = 1500;

}  // namespace

results::FinishedRun run_on_threads(const jobs::Experiment& experiment, const results::Layout& layout,
                                    Recorder& recorder) {
  const auto count = static_cast<PartitionId>(layout.hosts.size());
  const bool oversubscribed = count > io::usable_cores();
  ThreadExchange exchanges(count, !oversubscribed);
  srouter::SharedRoutes routes(experiment.scenario);
  std::optional<results::FinishedRun> finished;
  std::vector<std::exception_ptr> failures(count);
  const auto run = [&](PartitionId self) {
    try {
      PartitionRun partition(experiment, layout, self, routes, recorder, {.oversubscribed = oversubscribed});
      partition.advance(exchanges.exchange(self));
      if (self == 0) finished = partition.finished_run();
    } catch (const ThreadExchange::Aborted&) {
    } catch (...) {
      failures[self] = std::current_exception();
      exchanges.abort();
    }
  };
  {
    std::vector<std::jthread> others;
    for (PartitionId self = 1; self < count; ++self) {
      others.emplace_back([&run, self] {
        guard_thread_stack();
        run(self);
      });
    }
    run(0);
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
  return std::move(*finished);
}

results::Layout plan_threads(const jobs::Experiment& experiment, std::size_t threads, bool threads_stated,
                             const std::string& host) {
  const auto began = std::chrono::steady_clock::now();
  results::Layout layout{srouter::Placement(experiment.scenario.graph->routers()), {host}};
  if (threads == 1 || (!threads_stated && experiment.clock == jobs::Clock::real)) return layout;

  const TrafficForecast traffic = forecast_traffic(experiment);
  const Grouping grouping(experiment, traffic);
  const auto affordable = [&](Time window) {
    return static_cast<std::size_t>(
        std::min(1e6, traffic.packet_hops * to_seconds(window) / kFewestHopsPerWindow));
  };
  if (!threads_stated) {
    const std::vector<Time> delays = experiment.scenario.least_delays();
    if (traffic.packet_hops * to_seconds(experiment.forecast.length.value_or(Time{})) < kFewestHopsToDivide)
      return layout;
    threads = std::min({threads, affordable(*std::max_element(delays.begin(), delays.end())),
                        io::usable_memory() / 2 / experiment.forecast.memory.count});
  }
  for (; threads > 1; threads /= 2) {
    const std::vector<std::uint32_t> group_of = grouping.split(std::vector<double>(threads, 1));
    if (!threads_stated && affordable(grouping.least_cut_delay(group_of)) < threads) continue;
    layout.placement.assign(group_of.begin(), group_of.end());
    layout.hosts.resize(count_groups(group_of), host);
    break;
  }
  if (threads_stated && layout.hosts.size() < threads)
    layout.notices.push_back(results::too_few_partitions_notice(layout.hosts.size(), threads, "threads"));
  layout.planning = std::chrono::steady_clock::now() - began;
  return layout;
}

}  // namespace litebed::runner
