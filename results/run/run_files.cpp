#include "results/run/run_files.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "jobs/settings/quantities.hpp"
#include "results/format/json_codec.hpp"
#include "results/format/metric_names.hpp"
#include "results/metrics/figures.hpp"
#include "results/metrics/metrics.hpp"
#include "results/run/fidelity.hpp"
#include "results/run/run_tables.hpp"
#include "results/run/warnings.hpp"

namespace litebed::results {
namespace {

using srouter::RouterDrop;

NamedList<std::uint64_t> drops_by_cause(const srouter::RunStatistics& statistics,
                                        std::vector<std::string>& warnings) {
  srouter::LinkDrops on_links;
  srouter::RouterDrops at_routers;
  for (const auto& link : statistics.links) on_links += link.dropped;
  for (const auto& router : statistics.routers) at_routers += router.dropped;
  NamedList<std::uint64_t> drops;
  for (std::size_t cause = 0; cause < on_links.counts.size(); ++cause)
    drops[srouter::kDropNames[cause]] = on_links.counts[cause];
  for (std::size_t cause = 0; cause < at_routers.counts.size(); ++cause) {
    drops[srouter::kRouterDropNames[cause]] = at_routers.counts[cause];
  }
  if (at_routers[RouterDrop::hop_limit] > 0) {
    warnings.push_back(
        fmt::format("{} packets went in circles and were dropped", at_routers[RouterDrop::hop_limit]));
  }
  return drops;
}

std::vector<Move> moves_in_order(const srouter::RunStatistics& statistics) {
  std::vector<srouter::Migration> in_order = statistics.migrations;
  std::stable_sort(in_order.begin(), in_order.end(),
                   [](const auto& left, const auto& right) { return left.at < right.at; });
  std::vector<Move> moves;
  moves.reserve(in_order.size());
  for (const srouter::Migration& move : in_order)
    moves.push_back({move.from, move.to, move.routers, to_seconds(move.at), to_milliseconds(move.pause)});
  return moves;
}

void add_counters(const srouter::RunStatistics& statistics, RunResult& result) {
  result.measured_counters.emplace();
  for (const srouter::Counter& counter : statistics.counters) {
    result.counters[counter.name] = counter.value;
    (*result.measured_counters)[counter.name] = counter.measured;
    if (counter.counted_at_end && statistics.measured_from > Time::zero()) {
      result.notices.push_back(fmt::format(
          R"("{}" is counted when the run ends, so measured_counters cannot leave out its warm-up)",
          counter.name));
    }
  }
}

void add_synchronization(const srouter::WindowCounts& windows, RunResult& result) {
  const Time waiting = windows.elapsed - windows.working;
  result.timing.windows = windows.count;
  result.timing.window_messages = windows.messages;
  result.timing.waiting_seconds = to_seconds(waiting);
  if (waiting <= windows.working || waiting < std::chrono::seconds(1)) return;
  result.warnings.push_back(fmt::format(
      "the run was slow, since even its busiest partition spent {:.1f} of {:.1f} s waiting for the others, "
      "{} for each of {} windows. The results are exact. One host and thread may be faster; a wait of a "
      "millisecond or more points to a slow or lossy network, or too few cores",
      to_seconds(waiting), to_seconds(windows.elapsed),
      jobs::to_text(std::chrono::round<std::chrono::microseconds>(
          waiting / static_cast<Time::rep>(std::max<std::uint64_t>(1, windows.count)))),
      windows.count));
}

}  // namespace

RunResult compute_run_result(const jobs::Experiment& experiment, const Layout& layout,
                             const FinishedRun& finished) {
  const srouter::RunStatistics& statistics = finished.statistics;
  const srouter::Scenario& scenario = experiment.scenario;
  std::vector<Values> figures = combine_figures(scenario, statistics);
  RunResult result{.clock = experiment.clock,
                   .metrics = compute_metrics(experiment, statistics),
                   .figures = figures.back(),
                   .partitions = layout.hosts.size(),
                   .migrations = statistics.migrations.size(),
                   .moves = moves_in_order(statistics),
                   .events = std::vector<JobEvent>(),
                   .timing = {to_seconds(finished.setup), to_seconds(finished.running),
                              to_seconds(statistics.end), to_seconds(finished.resumed_at)},
                   .notices = layout.notices,
                   .warnings = warnings_of(experiment, statistics),
                   .provenance = experiment.provenance};
  result.notices.insert(result.notices.end(), statistics.notices.begin(), statistics.notices.end());
  result.drops = drops_by_cause(statistics, result.warnings);
  if (const std::uint64_t unrouted = result.drops->get(name_of(RouterDrop::no_route));
      unrouted > 0 && scenario.routing.by_routers) {
    result.notices.push_back(fmt::format(
        R"({} packets found no route: with routing "none", a router reaches only its neighbors until a handler such as link_state has set its routes)",
        unrouted));
  }
  result.settled.emplace(has_settled(statistics.timeline));
  result.request_timeout_ms.emplace();
  if (scenario.has_clients() || statistics.requests.requests > 0)
    *result.request_timeout_ms = to_milliseconds(scenario.workload->timeout);
  result.groups.emplace();
  for (std::size_t index = 0; index < statistics.groups.size(); ++index) {
    const std::string& name = scenario.workload->group_names[index];
    result.groups->emplace_back(name, compute_group_metrics(experiment, statistics.groups[index]));
    if (statistics.groups[index].requests.requests == 0)
      result.warnings.push_back("the group " + io::in_quotes(name) + " made no measured request");
  }
  for (std::size_t index = 0; index < scenario.applications.size(); ++index) {
    if (!scenario.applications[index].is_gateway)
      result.apps.emplace_back(scenario.applications[index].name, std::move(figures[index]));
  }
  if (!experiment.steering.empty()) result.steering = experiment.steering;
  for (const auto& [name, value] : experiment.figures) (*result.figures)[name] = value;
  for (const auto& event : experiment.events)
    result.events->push_back({to_seconds(event.at), event.what, event.links});
  add_counters(statistics, result);
  if (result.counters.find(kProgramsCounter) != nullptr)
    result.notices.emplace_back(
        "the figures include the packets of programs that `litebed exec` started, which a repeat of the run "
        "lacks");
  std::map<std::string, std::uint64_t> routers_by_host;
  for (const srouter::PartitionId partition : layout.placement) ++routers_by_host[layout.hosts[partition]];
  result.placement.assign(routers_by_host.begin(), routers_by_host.end());
  if (experiment.clock == jobs::Clock::real)
    result.fidelity = compute_fidelity(experiment, layout, statistics, result.warnings);
  if (experiment.clock == jobs::Clock::virtual_time && layout.hosts.size() > 1)
    add_synchronization(statistics.windows, result);
  if (number_of(result.metrics[metric::kCouplingFactor]) &&
      experiment.topology->betweenness().sources < scenario.graph->routers()) {
    result.notices.push_back(fmt::format("coupling_factor uses betweenness estimated from {} of {} sources",
                                         experiment.topology->betweenness().sources,
                                         scenario.graph->routers()));
  }
  return result;
}

RunResult write_run_tables(const io::PathOf& path_of, const jobs::Experiment& experiment, Layout layout,
                           const FinishedRun& finished) {
  for (const srouter::Migration& move : finished.statistics.migrations)
    layout.hosts.at(move.partition) = move.to;
  write_tables(path_of, experiment.scenario, layout, finished.statistics, LabelColumns(*experiment.topology));
  return compute_run_result(experiment, layout, finished);
}

void write_run_files(const Path& run_folder, const jobs::Experiment& experiment, const Layout& layout,
                     const FinishedRun& finished) {
  const auto in_folder = [&](const std::string& name) { return run_folder / name; };
  write_run_result(run_folder, write_run_tables(in_folder, experiment, layout, finished));
}

}  // namespace litebed::results
