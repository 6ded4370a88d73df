// The report's plots. Each function leaves out the plots for which the results have no data.
#pragma once

#include "results/report/chart.hpp"
#include "results/report/markup.hpp"
#include "results/report/report_data.hpp"

namespace litebed::results::report {

/// Plots of one kind, such as the panels of one metric. Their names are `name`, or start with it and a
/// hyphen.
struct PlotGroup {
  std::string name;
  std::vector<Plot> plots{};
  /// Panels have it in place of captions.
  std::string heading{};
  /// What the plots show, for those that draw_panels has drawn.
  std::vector<Chart> charts{};
};
using PlotGroups = std::vector<PlotGroup>;

/// Draws a chart for each panel, all with the same axes. Their files are numbered if there are several, and a
/// chart without lines gets none.
PlotGroup draw_panels(const std::string& name, const std::string& caption, std::vector<Chart> charts,
                      std::string (*draw)(const Chart&) = draw_lines);

/// The main metrics against the swept variable.
PlotGroups plot_main_metrics(const ReportData& data);

/// These three are for ReportData::detail_panels. The first two pool a point's seeds.
PlotGroup plot_latency_distributions(const ReportData& data);
PlotGroups plot_timelines(const ReportData& data);
PlotGroup plot_hits_by_rank(const ReportData& data);
/// All three.
PlotGroups plot_details(const ReportData& data);

/// Load, queues and drops over time, where the job asked for the links' timelines.
PlotGroup plot_links(const ReportData& data);

/// Maps of the topology, colored by hit ratio, by link load and by host.
PlotGroup plot_maps(const ReportData& data);

/// Up to `most` lines of the detail panels, for plots of single runs: those of the first panel, and then the
/// first of each other.
std::vector<std::pair<const ReportData::Panel*, const ReportData::Entry*>> sample_entries(
    const ReportData& data, std::size_t most);

}  // namespace litebed::results::report
