#include "results/report/report_data.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/strings.hpp"
#include "results/format/metric_names.hpp"
#include "results/report/chart.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results::report {

ReportData::ReportData(const std::vector<Path>& folders, ReportOptions options)
    : Study(folders, options.where), options_(std::move(options)) {
  for (const std::string& metric : options_.metrics) expect_metric(metric);
  for (const std::string& name : variables_named(options_.series, values(), "--series")) {
    if (std::count(series_.begin(), series_.end(), name) == 0) series_.push_back(name);
  }
  if (!options_.where.empty())
    omissions_.push_back(fmt::format("only the runs with {} are shown", fmt::join(options_.where, " and ")));
  choose_x();
  if (series_.empty()) choose_series();
  make_panels();
  for (const Panel& panel : panels_) detail_panels_.push_back(detail_of(panel));
}

void ReportData::choose_x() {
  std::size_t most = 1;
  std::vector<std::string> fitting;
  for (const auto& [variable, its_values] : values()) {
    const auto lacks_it = [&name = variable](const Point& point) { return !point.variables.contains(name); };
    if (!is_numeric(variable) || std::ranges::any_of(points(), lacks_it)) continue;
    fitting.push_back(variable);
    if (its_values.size() <= most || std::count(series_.begin(), series_.end(), variable) > 0) continue;
    most = its_values.size();
    x_ = variable;
  }
  if (options_.x.empty()) return;
  if (std::count(fitting.begin(), fitting.end(), options_.x) == 0)
    throw InputError("--x: no variable " + io::in_quotes(options_.x) + " has a number at every point" +
                     io::suggest(options_.x, fitting));
  if (std::count(series_.begin(), series_.end(), options_.x) > 0)
    throw InputError("--x and --series both name " + io::in_quotes(options_.x));
  x_ = options_.x;
}

void ReportData::choose_series() {
  std::vector<std::string> candidates = varying();
  std::erase(candidates, x_);
  for (const std::string& variable : strategies_among(candidates)) {
    series_.push_back(variable);
    std::set<std::vector<std::size_t>> lines;
    for (const Point& point : points()) lines.insert(rank_by(series_, point.variables));
    if (series_.size() > 1 && lines.size() > kLineStyles) series_.pop_back();
  }
  std::ranges::sort(series_, {},
                    [&](const std::string& variable) { return std::ranges::find(candidates, variable); });
}

std::string ReportData::label_of(const Point& point, const std::vector<std::string>& variables,
                                 bool with_names) const {
  std::vector<std::string> parts;
  for (const std::string& variable : variables) {
    if (!point.variables.contains(variable)) continue;
    const Json& value = point.variables[variable];
    const bool needs_name = with_names || needs_its_variable(value);
    parts.push_back((needs_name ? variable + " " : "") + labels().of_value(variable, value));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string ReportData::line_label(const Point& point, const std::vector<std::string>& variables) const {
  const std::string label = label_of(point, variables, false);
  if (!point.model.empty()) return label.empty() ? point.model : label + " (" + point.model + ")";
  return label.empty() && !points().back().model.empty() ? "measured" : label;
}

void ReportData::make_panels() {
  constexpr std::size_t kMostPanels = 12;
  constexpr std::size_t kMostBars = 24;
  const std::size_t most_lines = x_.empty() ? kMostBars : kMostLines;
  // Those that --where has fixed make no further panel, but belong in a plot's title.
  std::vector<std::string> others;
  for (const auto& [variable, its_values] : values()) {
    const bool is_placed = variable == x_ || std::count(series_.begin(), series_.end(), variable) > 0;
    if (!is_placed && labels().count_values(variable) > 1) others.push_back(variable);
  }
  std::map<std::vector<std::size_t>, std::size_t> styles;
  std::map<std::vector<std::size_t>, std::vector<const Point*>> by_panel;
  for (const Point& point : points()) {
    styles[rank_by(series_, point.variables)];
    by_panel[rank_by(others, point.variables)].push_back(&point);
  }
  std::size_t lines = 0;
  for (auto& [rank, style] : styles) style = lines++;
  for (const auto& [rank, members] : by_panel) {
    if (panels_.size() == kMostPanels) break;
    Panel& panel = panels_.emplace_back(Panel{label_of(*members.front(), others, true)});
    for (const Point* point : members) {
      const std::size_t style = styles[rank_by(series_, point->variables)];
      if (style < most_lines) panel.entries.push_back({point, line_label(*point, series_), style});
    }
    std::ranges::stable_sort(panel.entries, {}, [this](const Entry& entry) {
      return std::tuple(entry.style, entry.point->model, rank_by({x_}, entry.point->variables));
    });
  }
  const auto omit = [this](std::size_t shown, std::size_t all, const std::vector<std::string>& variables) {
    if (all <= shown) return;
    omissions_.push_back(fmt::format(
        "the plots have the first {} of {} values of {}; --where chooses others, and the tables have all",
        shown, all, fmt::join(variables, " and ")));
  };
  omit(kMostPanels, by_panel.size(), others);
  omit(most_lines, lines, series_);
}

ReportData::Panel ReportData::detail_of(const Panel& panel) {
  const auto omit = [this](const std::string& text) {
    if (std::count(detail_omissions_.begin(), detail_omissions_.end(), text) == 0)
      detail_omissions_.push_back(text);
  };
  const auto x_rank = [this](const Entry& entry) { return rank_by({x_}, entry.point->variables).front(); };
  Panel detail = panel;
  if (!x_.empty() && series_.empty()) {
    const std::size_t count = values().find(x_)->size();
    const std::size_t stride = (count + kLineStyles - 1) / kLineStyles;
    std::erase_if(detail.entries,
                  [&](const Entry& entry) { return (count - 1 - x_rank(entry)) % stride != 0; });
    for (Entry& entry : detail.entries)
      entry = {entry.point, line_label(*entry.point, {x_}), x_rank(entry) / stride};
    if (stride > 1) omit(fmt::format("one in {} values of {} is drawn; --where chooses others", stride, x_));
  } else if (!x_.empty() && !panel.entries.empty()) {
    std::map<std::size_t, std::size_t> lines_at;
    for (const Entry& entry : panel.entries) ++lines_at[x_rank(entry)];
    const std::size_t chosen =
        std::max_element(lines_at.rbegin(), lines_at.rend(), [](const auto& a, const auto& b) {
          return a.second < b.second;
        })->first;
    std::erase_if(detail.entries, [&](const Entry& entry) { return x_rank(entry) != chosen; });
    detail.title += (detail.title.empty() ? "" : ", ") + label_of(*detail.entries.front().point, {x_}, true);
    if (lines_at.size() > 1)
      omit(fmt::format(
          "each plot is for the one value of {0} in its title; --where {0}=VALUE chooses another", x_));
  }
  if (std::erase_if(detail.entries, [](const Entry& entry) { return entry.style >= kMostLines; }) > 0)
    omit(fmt::format("only the first {} lines are drawn", kMostLines));
  return detail;
}

std::vector<std::string> ReportData::main_metrics() const {
  constexpr std::size_t kMost = 6;
  if (!options_.metrics.empty()) return options_.metrics;
  std::vector<std::string> names;
  const auto consider = [&](const std::string& name, const std::string& unless_like = "") {
    const auto differs = [&](const Point& point) {
      return std::abs(point.metrics.get(name).mean - point.metrics.get(unless_like).mean) > 1e-12;
    };
    if (names.size() < kMost && std::count(names.begin(), names.end(), name) == 0 &&
        std::ranges::any_of(points(), differs))
      names.push_back(name);
  };
  consider(metric::kHitRatio);
  for (const Point& point : points()) {
    for (const auto& [name, estimate] : point.metrics) {
      if (names.size() < kMost / 2 && is_main_group_column(name)) consider(name);
    }
  }
  consider(metric::kByteHitRatio, metric::kHitRatio);
  // A result of the first release has no download time, and one without segments has its latency there.
  if (std::ranges::all_of(
          points(), [](const Point& point) { return point.metrics.find(metric::kDownloads) != nullptr; }))
    consider(metric::kMeanDownloadMs, metric::kMeanLatencyMs);
  for (const char* name : {metric::kMeanLatencyMs, metric::kMeanHops, metric::kFootprintReduction,
                           metric::kStaleHits, metric::kFailed})
    consider(name);
  // The number of packets that an application sent, and its minima and maxima, matter least and come last.
  std::set<std::string_view> not_zero;
  for (const Point& point : points()) {
    for (const auto& [name, estimate] : point.metrics) {
      // How many programs were started is no result.
      if (is_figure_column(name) && !name.ends_with(".programs") && std::abs(estimate.mean) > 1e-12)
        not_zero.insert(name);
    }
  }
  for (const bool minor : {false, true}) {
    for (const Point& point : points()) {
      for (const auto& [name, estimate] : point.metrics) {
        if (names.size() < kMost && not_zero.contains(name) &&
            (name.ends_with(".sent") || name.ends_with("_min_ms") || name.ends_with("_max_ms")) == minor)
          consider(name);
      }
    }
  }
  return names;
}

std::string describe_first_run(const ReportData::Panel& panel, const ReportData::Entry& entry) {
  std::vector<std::string> parts{entry.label, panel.title};
  if (entry.point->repeats.size() > 1) parts.push_back("run " + entry.first_run().name());
  std::erase(parts, "");
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string title_of(const std::string& metric) {
  if (metric.starts_with(kMeasuredCountersPrefix)) return metric.substr(metric.find('.') + 1) + " (measured)";
  if (metric.find('.') != std::string::npos) return metric.substr(metric.find('.') + 1);
  std::string title = metric.ends_with("_ms") ? metric.substr(0, metric.size() - 3) + " (ms)" : metric;
  std::replace(title.begin(), title.end(), '_', ' ');
  title[0] = static_cast<char>(std::toupper(title[0]));
  return title;
}

}  // namespace litebed::results::report
