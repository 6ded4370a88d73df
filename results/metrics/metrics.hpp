#pragma once

#include <map>

#include "results/run/run_files.hpp"

namespace litebed::results {

/// `held` has the mean popularity of what each router holds, for those that hold something.
std::optional<double> coupling_factor(const jobs::Experiment& experiment,
                                      const std::map<RouterId, double>& held);

Json describe_metrics(const jobs::Experiment& experiment, const srouter::RunStatistics& statistics);
/// What was reported, summed or averaged over the routers: a JSON object for each application, and one more
/// for the handlers.
std::vector<Json> describe_figures(const srouter::Scenario& scenario,
                                   const srouter::RunStatistics& statistics);
/// Whether the hit ratio is the same in the first and last third of the measured part, chance aside. Null if
/// there is too little to tell.
Json has_settled(const srouter::Timeline<srouter::RequestInterval>& timeline);

/// Adds to `warnings` what gives reason to distrust the timing.
Json describe_fidelity(const jobs::Experiment& experiment, const Layout& layout,
                       const srouter::RunStatistics& statistics, std::vector<std::string>& warnings);

}  // namespace litebed::results
