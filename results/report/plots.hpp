// Each of these leaves out what the results have no data for.
#pragma once

#include "results/report/chart.hpp"
#include "results/report/markup.hpp"
#include "results/report/report_data.hpp"

namespace litebed::results::report {

/// The main metrics against the swept variable.
std::vector<Plot> plot_main_metrics(const ReportData& data);

/// Latency, hits by rank and the timeline of the featured points.
std::vector<Plot> plot_details(const ReportData& data);

/// For plot_details: the megabits a second that reached clients and applications.
std::vector<Sample> throughput_samples(const ReportData::Point& point);

/// Load, queues and drops over time, where the job asked for the links' timelines.
std::vector<Plot> plot_links(const ReportData& data);

/// The topology, once for each thing that it can be colored by.
std::vector<Plot> plot_maps(const ReportData& data);

}  // namespace litebed::results::report
