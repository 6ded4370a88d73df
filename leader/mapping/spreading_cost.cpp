#include "leader/mapping/spreading_cost.hpp"

#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"

namespace litebed::leader {
namespace {

/// Both are as measured over loopback; see docs/performance.md. A real network only adds to the second.
constexpr double kSecondsPerHop = 100e-9;
constexpr double kSecondsPerWindow = 30e-6;
constexpr double kNoticeableSeconds = 0.1;

}  // namespace

std::optional<double> estimate_seconds(const jobs::Experiment& experiment,
                                       const runner::TrafficForecast& traffic) {
  if (experiment.clock != jobs::Clock::virtual_time || !experiment.forecast.length) return std::nullopt;
  return traffic.packet_hops * to_seconds(*experiment.forecast.length) * kSecondsPerHop;
}

std::optional<SpreadingCost> estimate_spreading(const jobs::Experiment& experiment,
                                                const runner::TrafficForecast& traffic, std::size_t hosts,
                                                double largest_share, Time window) {
  const std::optional<double> alone = estimate_seconds(experiment, traffic);
  if (!alone || window == kNever) return std::nullopt;
  // Idle time is skipped, so there are no more windows than events.
  const double windows =
      std::min(*alone / kSecondsPerHop, to_seconds(*experiment.forecast.length) / to_seconds(window));
  const SpreadingCost cost{hosts, window, windows, *alone,
                           largest_share * *alone + windows * kSecondsPerWindow};
  return cost.loss() > kNoticeableSeconds ? std::optional(cost) : std::nullopt;
}

std::string describe(const SpreadingCost& cost) {
  return fmt::format(
      "spreading a run over {} hosts costs more than it gains: they wait for each other in about {:.0f} "
      "windows of {}, so it takes {:.1f} s or more, against about {:.2f} s on one host. Unless it needs "
      "their memory, leave out --agents and placement.hosts; the runs of a sweep then go side by side",
      cost.hosts, cost.windows, jobs::to_text(cost.window), cost.seconds_spread, cost.seconds_alone);
}

}  // namespace litebed::leader
