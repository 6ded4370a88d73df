#pragma once

#include "results/format/run_result.hpp"
#include "results/run/layout.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// How well partitions have kept up with the real clock, without advice. `host_of` is by partition.
Fidelity measure_fidelity(const std::vector<srouter::ClockStatistics>& clocks,
                          const std::vector<std::string>& host_of, Time tolerance, double time_scale);

/// The same for a run that has ended, with advice. Adds to `warnings` if events ran late, or if links
/// are shorter than the delay between their hosts.
Fidelity compute_fidelity(const jobs::Experiment& experiment, const Layout& layout,
                          const srouter::RunStatistics& statistics, std::vector<std::string>& warnings);

}  // namespace litebed::results
