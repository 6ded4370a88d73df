#include <fmt/format.h>

#include "results/report/chart.hpp"
#include "results/report/plots.hpp"

namespace litebed::results::report {
namespace {

constexpr std::size_t kMostBars = 24;

/// Makes the values of x the ticks. The scale is logarithmic if they span more than a factor of 12 and most
/// of them lie at the low end.
void scale_x(const ReportData& data, Chart& chart) {
  std::map<double, std::string> values;
  for (const ReportData::Point& point : data.points())
    values.emplace(*magnitude_of(point.variables[data.x()]),
                   elide_end(io::plain_text(point.variables[data.x()]), 12));
  for (const auto& [x, text] : values) chart.ticks.push_back({x, text});
  const double least = chart.ticks.front().x;
  const double most = chart.ticks.back().x;
  chart.log_x = least > 0 && most > 12 * least && chart.ticks[(values.size() - 1) / 2].x < (least + most) / 3;
}

Plot plot_metric(const ReportData& data, const std::string& metric, const std::string& panel) {
  const bool bars = data.x().empty();
  Chart chart{data.x(), title_of(metric)};
  std::map<std::string, Line> lines;
  std::vector<std::string> order;
  for (const ReportData::Point& point : data.points()) {
    const Estimate* estimate = point.metrics.find(metric);
    if (estimate == nullptr || point.panel != panel) continue;
    const std::string label = data.label(point, false);
    const auto [line, is_new] = lines.try_emplace(label, Line{label, {}, point.style, !point.model.empty()});
    if (is_new) order.push_back(label);
    line->second.samples.push_back(
        {bars ? 0 : *magnitude_of(point.variables[data.x()]), estimate->mean, estimate->ci95});
  }
  for (const std::string& label : order) {
    Line& line = lines[label];
    std::stable_sort(line.samples.begin(), line.samples.end(),
                     [](const Sample& a, const Sample& b) { return a.x < b.x; });
    if (line.style < (bars ? kMostBars : kLineStyles)) chart.lines.push_back(std::move(line));
  }
  if (!bars) scale_x(data, chart);
  std::string name = metric.substr(0, 80);
  std::replace_if(
      name.begin(), name.end(), [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
  if (chart.lines.size() < order.size())
    chart.note = fmt::format("the first {} of {}", chart.lines.size(), order.size());
  const std::string caption = chart.y_label + (panel.empty() ? "" : ", " + panel) +
                              (chart.note.empty() ? "" : ": " + chart.note + "; the tables have all");
  return {name, caption, bars ? draw_bars(chart) : draw_lines(chart)};
}

}  // namespace

std::vector<Plot> plot_main_metrics(const ReportData& data) {
  std::vector<Plot> plots;
  std::vector<std::string> panels;
  for (const ReportData::Point& point : data.points()) {
    if (std::count(panels.begin(), panels.end(), point.panel) == 0) panels.push_back(point.panel);
  }
  for (const std::string& metric : data.main_metrics()) {
    for (std::size_t panel = 0; panel < panels.size(); ++panel) {
      plots.push_back(plot_metric(data, metric, panels[panel]));
      if (panels.size() > 1) plots.back().name += "-" + std::to_string(panel + 1);
    }
  }
  return plots;
}

}  // namespace litebed::results::report
