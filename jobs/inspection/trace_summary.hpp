#pragma once

#include "io/text/json.hpp"
#include "jobs/spec/experiment.hpp"
#include "jobs/workload/trace.hpp"

namespace litebed::jobs {

/// The Zipf exponent of greatest likelihood, for the objects with ten requests or more. The rarer ones are
/// left out, since ranking them by chance counts would flatten the tail. Nothing if fewer than two remain.
std::optional<double> fit_zipf(std::vector<std::uint64_t> counts);

Json summarize(const Trace& trace);

/// Of a run's requests, the warm-up included. With a `path` they are also written there, as CSV.
Json summarize_workload(const Experiment& experiment, const std::optional<Path>& path);

}  // namespace litebed::jobs
