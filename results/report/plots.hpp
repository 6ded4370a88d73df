// The report's plots. Each function leaves out the plots for which the results have no data.
#pragma once

#include "results/report/chart.hpp"
#include "results/report/markup.hpp"
#include "results/report/report_data.hpp"

namespace litebed::results::report {

/// The main metrics against the swept variable.
std::vector<Plot> plot_main_metrics(const ReportData& data);

/// The latency distribution, the hit ratio by rank, and the timelines, for ReportData::detailed_points.
std::vector<Plot> plot_details(const ReportData& data);

/// The megabits a second that reached clients and applications, over time. plot_details draws them.
std::vector<Sample> throughput_samples(const ReportData::Point& point);

/// Load, queues and drops over time, where the job asked for the links' timelines.
std::vector<Plot> plot_links(const ReportData& data);

/// Maps of the topology, colored by hit ratio, by link load and by host.
std::vector<Plot> plot_maps(const ReportData& data);

}  // namespace litebed::results::report
