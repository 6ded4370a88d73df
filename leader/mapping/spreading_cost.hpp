#pragma once

#include "runner/partitioning/traffic_forecast.hpp"

namespace litebed::leader {

/// An estimate of the wall time of a run under the virtual clock, on one thread and on several hosts.
struct SpreadingCost {
  std::size_t hosts = 0;
  /// The least delay of a link between hosts.
  Time window{};
  double windows = 0;
  double seconds_alone = 0;
  double seconds_spread = 0;

  [[nodiscard]] double loss() const { return seconds_spread - seconds_alone; }
};

/// On one thread. Nothing under the real clock, or if the run's length is unknown.
std::optional<double> estimate_seconds(const jobs::Experiment& experiment,
                                       const runner::TrafficForecast& traffic);

/// Nothing unless spreading the run would make it noticeably slower. `largest_share` is of the run's work.
std::optional<SpreadingCost> estimate_spreading(const jobs::Experiment& experiment,
                                                const runner::TrafficForecast& traffic, std::size_t hosts,
                                                double largest_share, Time window);

/// The notice for the user, with the way out.
std::string describe(const SpreadingCost& cost);

}  // namespace litebed::leader
