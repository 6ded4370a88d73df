#include "results/report/plots.hpp"

namespace litebed::results::report {

PlotGroup draw_panels(const std::string& name, const std::string& caption, std::vector<Chart> charts,
                      std::string (*draw)(const Chart&)) {
  const bool are_panels = charts.size() > 1;
  PlotGroup group{.name = name, .heading = are_panels ? caption : ""};
  share_axes(charts);
  for (std::size_t panel = 0; panel < charts.size(); ++panel) {
    if (charts[panel].lines.empty()) continue;
    group.plots.push_back({name + (are_panels ? "-" + std::to_string(panel + 1) : ""),
                           are_panels ? "" : caption, draw(charts[panel])});
    group.charts.push_back(std::move(charts[panel]));
  }
  return group;
}

PlotGroups plot_details(const ReportData& data) {
  PlotGroups groups = plot_timelines(data);
  groups.insert(groups.begin(), plot_latency_distributions(data));
  groups.push_back(plot_hits_by_rank(data));
  return groups;
}

std::vector<std::pair<const ReportData::Panel*, const ReportData::Entry*>> sample_entries(
    const ReportData& data, std::size_t most) {
  std::vector<std::pair<const ReportData::Panel*, const ReportData::Entry*>> sample;
  for (const ReportData::Panel& panel : data.detail_panels()) {
    for (const ReportData::Entry& entry : panel.entries) {
      const bool is_wanted = &panel == data.detail_panels().data() || &entry == panel.entries.data();
      if (is_wanted && sample.size() < most) sample.emplace_back(&panel, &entry);
    }
  }
  return sample;
}

}  // namespace litebed::results::report
