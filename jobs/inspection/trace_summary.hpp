// The statistics that `litebed trace` prints: requests, objects, one-timers, clients, length, bytes and Zipf
// exponent, the first rows, and LRU's miss-ratio curve.
#pragma once

#include "io/text/json.hpp"
#include "jobs/spec/experiment.hpp"
#include "jobs/workload/trace.hpp"

namespace litebed::jobs {

/// The maximum-likelihood Zipf exponent for these request counts. Objects with fewer than ten requests are
/// left out, because their ranks are mostly noise and would bias the fit. Returns nullopt if fewer than two
/// remain.
std::optional<double> fit_zipf(std::vector<std::uint64_t> counts);

/// The capacities, in objects, for which a summary gives LRU's hits.
struct CurveRequest {
  std::vector<std::uint64_t> capacities;
  /// In their place, 1 and every capacity that has more hits than the one before.
  bool all = false;

  [[nodiscard]] bool any() const { return all || !capacities.empty(); }
};

/// An object of 0 bytes counts as one without a size.
Json summarize(const Trace& trace, const CurveRequest& curve);

/// Summarizes a run's requests, the warm-up included. With a `path`, it also writes them there as CSV.
Json summarize_workload(const Experiment& experiment, const std::optional<Path>& path,
                        const CurveRequest& curve);

}  // namespace litebed::jobs
