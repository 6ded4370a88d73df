#pragma once

#include "jobs/spec/experiment.hpp"

namespace litebed::runner {

/// A forecast of a run's traffic per second of emulated time, as if no cache ever had a hit. It guides
/// partitioning, and affects no metric.
struct TrafficForecast {
  std::vector<double> packets_at_router;
  std::vector<double> packets_on_edge;
  /// Packets, and bits, times the links that they cross.
  double packet_hops = 0;
  double bit_hops = 0;
};

TrafficForecast forecast_traffic(const jobs::Experiment& experiment);

}  // namespace litebed::runner
