#pragma once

#include "jobs/spec/experiment.hpp"

namespace litebed::runner {

/// A forecast of a run's traffic, in each second of emulated time, as if no cache ever had a hit.
struct TrafficForecast {
  std::vector<double> packets_at_router;
  std::vector<double> packets_on_edge;
  double packet_hops = 0;
  double bit_hops = 0;
};

TrafficForecast forecast_traffic(const jobs::Experiment& experiment);

}  // namespace litebed::runner
