// Plots of a metric against a variable, or as bars if no variable is numeric.
#include "results/report/plots.hpp"

namespace litebed::results::report {
namespace {

/// Makes the values of x the ticks. The scale is logarithmic if they span more than a factor of 12 and most
/// of them lie at the low end.
void scale_x(const ReportData& data, Chart& chart) {
  std::map<double, std::string> values;
  for (const ReportData::Point& point : data.points()) {
    const Json& value = point.variables[data.x()];
    values.emplace(*magnitude_of(value), elide_end(io::plain_text(value), 12));
  }
  for (const auto& [x, text] : values) chart.ticks.push_back({x, text});
  const double least = chart.ticks.front().x;
  const double most = chart.ticks.back().x;
  chart.covered_x = {least, most};
  chart.log_x = least > 0 && most > 12 * least && chart.ticks[(values.size() - 1) / 2].x < (least + most) / 3;
}

Chart chart_of_metric(const ReportData& data, const std::string& metric, const ReportData::Panel& panel) {
  Chart chart{.x_label = data.x(), .y_label = title_of(metric), .title = panel.title};
  std::size_t undefined = 0;
  for (const ReportData::Entry& entry : panel.entries) {
    const Estimate* estimate = entry.point->metrics.find(metric);
    undefined += estimate == nullptr && !entry.is_predicted() ? 1U : 0U;
    if (estimate == nullptr) continue;
    if (chart.lines.empty() || chart.lines.back().label != entry.label ||
        chart.lines.back().style != entry.style)
      chart.lines.push_back({entry.label, {}, entry.style, entry.is_predicted()});
    const double x = data.x().empty() ? 0 : *magnitude_of(entry.point->variables[data.x()]);
    chart.lines.back().samples.push_back({x, estimate->mean, estimate->ci95});
  }
  if (undefined > 0) chart.note = "Points that have no such value: " + std::to_string(undefined);
  if (!data.x().empty()) scale_x(data, chart);
  return chart;
}

}  // namespace

PlotGroups plot_main_metrics(const ReportData& data) {
  PlotGroups groups;
  for (const std::string& metric : data.main_metrics()) {
    std::vector<Chart> charts;
    for (const ReportData::Panel& panel : data.panels())
      charts.push_back(chart_of_metric(data, metric, panel));
    std::string name = metric.substr(0, 80);
    std::ranges::replace_if(
        name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
    groups.push_back(
        draw_panels(name, title_of(metric), std::move(charts), data.x().empty() ? draw_bars : draw_lines));
  }
  return groups;
}

}  // namespace litebed::results::report
