#pragma once

#include "runner/live/run_control.hpp"

namespace litebed::agent {

/// The hit ratio, the latency and the throughput from the run's start, as SVG in the report's style, with its
/// events and migrations marked. A plot that would be empty is left out.
std::vector<std::string> draw_live_plots(const runner::RunSnapshot& snapshot);

}  // namespace litebed::agent
