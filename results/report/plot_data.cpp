#include "results/report/plot_data.hpp"

#include "io/text/strings.hpp"
#include "results/report/plots.hpp"

namespace litebed::results {
namespace {

Json json_of_marks(const std::vector<report::Mark>& marks) {
  Json list = Json::array();
  for (const report::Mark& mark : marks) list.push_back({{"x", mark.x}, {"label", mark.label}});
  return list;
}

Json json_of_line(const report::Line& line) {
  Json x = Json::array();
  Json y = Json::array();
  Json ci95 = Json::array();
  for (const report::Sample& sample : line.samples) {
    x.push_back(sample.x);
    y.push_back(sample.y);
    ci95.push_back(io::or_null(sample.error ? sample.error : sample.band));
  }
  return {{"label", line.label}, {"style", line.style}, {"predicted", line.predicted}, {"x", x}, {"y", y},
          {"ci95", ci95}};
}

Json json_of_chart(const report::Chart& chart) {
  Json lines = Json::array();
  for (const report::Line& line : chart.lines) lines.push_back(json_of_line(line));
  return {{"title", chart.title},
          {"x_label", chart.x_label},
          {"y_label", chart.y_label},
          {"log_x", chart.log_x},
          {"ticks", json_of_marks(chart.ticks)},
          {"marks", json_of_marks(chart.marks)},
          {"note", chart.note},
          {"lines", lines}};
}

report::PlotGroup group_named(const report::ReportData& data, const std::string& name) {
  if (name == "metric") {
    report::PlotGroups groups = report::plot_main_metrics(data);
    return groups.empty() ? report::PlotGroup() : std::move(groups.front());
  }
  std::vector<std::string> names{"metric"};
  for (report::PlotGroup& group : report::plot_details(data)) {
    if (names.emplace_back(group.name) == name) return std::move(group);
  }
  throw InputError("there is no plot " + io::in_quotes(name) + io::suggest(name, names));
}

}  // namespace

std::string plot_data(const std::vector<Path>& folders, const std::string& name,
                      const ReportOptions& options) {
  const report::ReportData data(folders, options);
  Json panels = Json::array();
  for (const report::Chart& chart : group_named(data, name).charts) panels.push_back(json_of_chart(chart));
  if (panels.empty())
    throw InputError("these runs have no values, or none above 0, for the plot " + io::in_quotes(name));
  std::vector<std::string> notices = data.notices();
  notices.insert(notices.end(), data.omissions().begin(), data.omissions().end());
  if (name != "metric")
    notices.insert(notices.end(), data.detail_omissions().begin(), data.detail_omissions().end());
  return io::json_text({{"panels", panels}, {"notices", notices}});
}

}  // namespace litebed::results
