// Computes a run's metrics, such as the hit ratio, from the counts that its routers and clients kept.
#pragma once

#include <map>

#include "jobs/spec/experiment.hpp"
#include "results/format/value.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// Every metric of results/format/metric_names.hpp.
Values compute_metrics(const jobs::Experiment& experiment, const srouter::RunStatistics& statistics);
/// The same, with the coupling factor undefined. `is_cut`: objects travel in segments.
Values metrics_of_counts(const srouter::RunStatistics& statistics, bool is_cut);
/// Those of them that follow from a group's own requests, and not from the whole network's traffic.
Values compute_group_metrics(const jobs::Experiment& experiment, const srouter::RequestStatistics& group);

/// Pearson's correlation of a router's betweenness with the mean popularity of the objects in its cache.
/// `held` has that mean for each router whose cache is not empty. Undefined if either quantity is constant.
std::optional<double> coupling_factor(const jobs::Experiment& experiment,
                                      const std::map<RouterId, double>& held);

/// Whether computing the metrics needs the topology's betweenness, which is costly.
bool needs_betweenness(const jobs::Experiment& experiment);

/// Whether the hit ratio is the same in the first and the last third of the measured part, within sampling
/// error. Nothing if there are too few requests, or no hits.
std::optional<bool> has_settled(const srouter::Timeline<srouter::RequestInterval>& timeline);

}  // namespace litebed::results
