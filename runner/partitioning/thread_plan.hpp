#pragma once

#include "results/run/layout.hpp"
#include "runner/partitioning/traffic_forecast.hpp"

namespace litebed::runner {

/// How many threads the traffic keeps busy under the virtual clock, if they synchronize once in each `window`
/// of emulated time.
std::size_t threads_that_pay(const TrafficForecast& traffic, Time window);

/// Divides a run among at most `threads` threads of this host. Unless the user stated that number, the run
/// gets more than one only if it is forecast to be faster so.
results::Layout plan_threads(const jobs::Experiment& experiment, std::size_t threads, bool threads_stated,
                             const std::string& host);

}  // namespace litebed::runner
