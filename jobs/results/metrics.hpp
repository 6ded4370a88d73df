#pragma once

#include "jobs/results/outcome.hpp"

namespace litebed::jobs {

/// Null for what is undefined.
Json or_null(std::optional<double> number);

Json describe_metrics(const Experiment& experiment, const srouter::Tally& tally);
/// What was reported, summed or averaged over the routers: a JSON object for each application, and one more
/// for the handlers.
std::vector<Json> describe_figures(const srouter::Scenario& scenario, const srouter::Tally& tally);
/// Adds to `warnings` what gives reason to distrust the timing.
Json describe_fidelity(const Experiment& experiment, const Layout& layout, const srouter::Tally& tally,
                       std::vector<std::string>& warnings);

}  // namespace litebed::jobs
