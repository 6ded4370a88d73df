#pragma once

#include "results/format/run_result.hpp"
#include "results/run/layout.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// How well a run under the real clock kept up with it. Adds to `warnings` if events ran late, or if links
/// are shorter than the delay between their hosts.
Fidelity compute_fidelity(const jobs::Experiment& experiment, const Layout& layout,
                          const srouter::RunStatistics& statistics, std::vector<std::string>& warnings);

}  // namespace litebed::results
