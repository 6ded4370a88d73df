#include "results/run/fidelity.hpp"

#include <cmath>

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "jobs/settings/quantities.hpp"

namespace litebed::results {
namespace {

std::optional<double> in_microseconds(std::optional<Time> time) {
  return time ? std::optional(to_microseconds(*time)) : std::nullopt;
}

/// An emulated link between two hosts cannot be faster than the real network between them.
void warn_of_short_links(const jobs::Experiment& experiment, const Layout& layout,
                         const srouter::RunStatistics& statistics, std::vector<std::string>& warnings) {
  const srouter::Graph& graph = *experiment.scenario.graph;
  if (layout.hosts.size() == 1) return;
  const std::vector<Time> delays = experiment.scenario.least_delays();
  std::size_t count = 0;
  std::string example;
  for (srouter::LinkId link = 0; link < graph.links(); ++link) {
    const srouter::PartitionId from = layout.placement[graph.from(link)];
    const srouter::PartitionId to = layout.placement[graph.to(link)];
    const Time between = statistics.clocks.at(from).host_delays.at(to);
    if (from == to || to_seconds(delays[link]) * experiment.time_scale >= to_seconds(between) || count++ > 0)
      continue;
    example = fmt::format("the one from {} to {} has {}, and {} to {} takes {}",
                          io::in_quotes(graph.vid(graph.from(link))),
                          io::in_quotes(graph.vid(graph.to(link))), jobs::to_text(delays[link]),
                          layout.hosts[from], layout.hosts[to], jobs::to_text(between));
  }
  if (count == 0) return;
  warnings.push_back(
      fmt::format("{} link directions are shorter than the delay between their hosts, so their packets "
                  "arrive late: {}",
                  count, example));
}

std::string advice_for(const jobs::Experiment& experiment, Time p99) {
  if (!experiment.programs.empty())
    return R"(use more or quieter hosts, send less, or raise "tolerance" if that is close enough)";
  const double scale =
      experiment.time_scale *
      std::clamp(std::ceil(2 * to_seconds(p99) / to_seconds(experiment.tolerance)), 2.0, 10.0);
  return fmt::format(
      R"(use more or quieter hosts, run slower than life ("time_scale": {:g} or more), or use the virtual clock)",
      scale);
}

}  // namespace

Fidelity measure_fidelity(const std::vector<srouter::ClockStatistics>& clocks,
                          const std::vector<std::string>& host_of, Time tolerance, double time_scale) {
  srouter::Histogram all;
  std::vector<HostFidelity> hosts;
  std::string worst_host = host_of.front();
  Time worst{};
  for (const srouter::ClockStatistics& partition : clocks) {
    all.merge(partition.lateness);
    const auto p99 = partition.lateness.quantile(0.99);
    if (p99 > worst) {
      worst = *p99;
      worst_host = host_of[partition.partition];
    }
    Time host_delay{};
    for (const Time delay : partition.host_delays) host_delay = std::max(host_delay, delay);
    hosts.push_back({.host = host_of[partition.partition],
                     .events = partition.lateness.count(),
                     .lateness_p99_us = in_microseconds(p99),
                     .clock_offset_us = to_microseconds(partition.clock_offset),
                     .clock_uncertainty_us = to_microseconds(partition.clock_uncertainty),
                     .clock_drift_ppm = 0 + 1e6 * partition.clock_drift,  // adding 0 turns -0 into 0
                     .host_delay_us = to_microseconds(host_delay)});
  }
  const auto p99 = all.quantile(0.99);
  return {.verdict = p99 > tolerance ? Fidelity::Verdict::late : Fidelity::Verdict::ok,
          .lateness_p50_us = in_microseconds(all.quantile(0.5)),
          .lateness_p99_us = in_microseconds(p99),
          .lateness_max_us = in_microseconds(all.quantile(1)),
          .tolerance_us = to_microseconds(tolerance),
          .time_scale = time_scale,
          .worst_host = worst_host,
          .advice = std::nullopt,
          .hosts = std::move(hosts)};
}

Fidelity compute_fidelity(const jobs::Experiment& experiment, const Layout& layout,
                          const srouter::RunStatistics& statistics, std::vector<std::string>& warnings) {
  Fidelity fidelity =
      measure_fidelity(statistics.clocks, layout.hosts, experiment.tolerance, experiment.time_scale);
  if (fidelity.verdict == Fidelity::Verdict::late) {
    const Time p99 = from_seconds(fidelity.lateness_p99_us.value() / 1e6);
    fidelity.advice = advice_for(experiment, p99);
    warnings.push_back(fmt::format(
        "the hosts did not keep up with the real clock: 1% of events ran over {} late, and the "
        "tolerance is {}. The worst host was {}; {}",
        jobs::to_text(p99), jobs::to_text(experiment.tolerance), fidelity.worst_host, *fidelity.advice));
  }
  warn_of_short_links(experiment, layout, statistics, warnings);
  return fidelity;
}

}  // namespace litebed::results
