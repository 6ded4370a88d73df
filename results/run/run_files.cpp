#include "results/run/run_files.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "results/metrics/metrics.hpp"
#include "results/run/run_tables.hpp"
#include "results/run/warnings.hpp"

namespace litebed::results {
namespace {

using srouter::RouterDrop;

Json describe_drops(const srouter::RunStatistics& statistics, std::vector<std::string>& warnings) {
  srouter::LinkDrops on_links;
  srouter::RouterDrops at_routers;
  for (const auto& link : statistics.links) on_links += link.dropped;
  for (const auto& router : statistics.routers) at_routers += router.dropped;
  Json drops = Json::object();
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

Json describe_moves(const Layout& layout, const srouter::RunStatistics& statistics) {
  std::vector<srouter::Migration> in_order = statistics.migrations;
  std::stable_sort(in_order.begin(), in_order.end(),
                   [](const auto& left, const auto& right) { return left.at < right.at; });
  Json moves = Json::array();
  for (const srouter::Migration& move : in_order) {
    moves.push_back(
        {{"from", move.from},
         {"to", move.to},
         {"routers", std::count(layout.placement.begin(), layout.placement.end(), move.partition)},
         {"at_seconds", to_seconds(move.at)},
         {"pause_ms", to_milliseconds(move.pause)}});
  }
  return moves;
}

}  // namespace

Json compute_run_result(const jobs::Experiment& experiment, const Layout& layout,
                        const FinishedRun& finished) {
  const srouter::RunStatistics& statistics = finished.statistics;
  const srouter::Scenario& scenario = experiment.scenario;
  std::vector<std::string> warnings = warnings_of(experiment, statistics);
  std::vector<std::string> notices = layout.notices;
  notices.insert(notices.end(), statistics.notices.begin(), statistics.notices.end());
  std::vector<Json> figures = describe_figures(scenario, statistics);
  Json run = {
      {"format", 1},
      {"clock", jobs::name_of(experiment.clock)},
      {"metrics", describe_metrics(experiment, statistics)},
      {"apps", Json::object()},
      {"counters", Json::object()},
      {"measured_counters", Json::object()},
      {"figures", figures.back()},
      {"drops", describe_drops(statistics, warnings)},
      {"placement", Json::object()},
      {"partitions", layout.hosts.size()},
      {"migrations", statistics.migrations.size()},
      {"moves", describe_moves(layout, statistics)},
      {"events", Json::array()},
      {"settled", has_settled(statistics.timeline)},
      {"request_timeout_ms", scenario.workload ? Json(to_milliseconds(scenario.workload->timeout)) : Json()},
      {"timing",
       {{"setup_seconds", to_seconds(finished.setup)},
        {"run_seconds", to_seconds(finished.running)},
        {"emulated_seconds", to_seconds(statistics.end)}}}};
  for (std::size_t index = 0; index < scenario.applications.size(); ++index) {
    run["apps"].get_ref<Json::object_t&>().emplace_back(scenario.applications[index].name,
                                                        std::move(figures[index]));
  }
  for (const auto& [name, value] : experiment.figures) run["figures"][name] = value;
  for (const auto& [time, what, until] : experiment.events)
    run["events"].push_back({{"at_seconds", to_seconds(time)}, {"what", what}});
  for (const srouter::Counter& counter : statistics.counters) {
    run["counters"][counter.name] = counter.value;
    run["measured_counters"][counter.name] = counter.measured;
    if (counter.counted_at_end && statistics.measured_from > Time::zero()) {
      notices.push_back(fmt::format(
          R"("{}" is counted when the run ends, so measured_counters cannot leave out its warm-up)",
          counter.name));
    }
  }
  std::map<std::string, std::size_t> shares;
  for (const srouter::PartitionId partition : layout.placement) ++shares[layout.hosts[partition]];
  run["placement"] = shares;
  if (experiment.clock == jobs::Clock::real)
    run["fidelity"] = describe_fidelity(experiment, layout, statistics, warnings);
  if (!run["metrics"]["coupling_factor"].is_null() &&
      experiment.topology->betweenness().sources < scenario.graph->routers()) {
    notices.push_back(fmt::format("coupling_factor uses betweenness estimated from {} of {} sources",
                                  experiment.topology->betweenness().sources, scenario.graph->routers()));
  }
  run["notices"] = notices;
  run["warnings"] = warnings;
  return run;
}

void write_run_files(const Path& run_folder, const jobs::Experiment& experiment, Layout layout,
                     const FinishedRun& finished) {
  for (const srouter::Migration& move : finished.statistics.migrations)
    layout.hosts.at(move.partition) = move.to;
  write_tables(run_folder, experiment.scenario, layout, finished.statistics);
  io::write_file(run_folder / kRunFile,
                 io::json_text(compute_run_result(experiment, layout, finished), 2) + "\n");
}

}  // namespace litebed::results
