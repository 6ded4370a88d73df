#include "results/report/report_data.hpp"

#include <set>

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "results/format/file_names.hpp"
#include "results/format/json_codec.hpp"
#include "results/format/metric_names.hpp"
#include "results/report/chart.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results::report {

ReportData::ReportData(const std::vector<Path>& folders, ReportOptions options)
    : options_(std::move(options)) {
  for (const Path& folder : folders) {
    const std::string label = folders.size() == 1 ? "" : (folder / "").parent_path().string();
    load(folder, label, false);
    if (std::filesystem::exists(folder / kPredictedFolder / kSummaryFile))
      load(folder / kPredictedFolder, label, true);
  }
  choose_x();
  check_metrics();
  const std::string split_by = panel_variable();
  // Measured points get their styles first, so that a prediction can take that of the measurement with the
  // same variables.
  std::map<std::string, std::size_t> styles;
  std::map<std::string, std::size_t> first_measured;
  for (const bool predicted : {false, true}) {
    for (Point& point : points_) {
      if (point.model.empty() == predicted) continue;
      Variables variables = point.variables;
      if (variables.contains(split_by)) {
        point.panel = split_by + " " + labels_.of_value(split_by, variables[split_by]);
        variables.erase(split_by);
      }
      const std::string line = labels_.of_point(variables, x_);
      const std::string own = point.source->label + "\n" + line;
      if (predicted && !styles.contains(own) && first_measured.contains(line)) {
        point.style = first_measured[line];
        continue;
      }
      point.style = styles.try_emplace(own, styles.size()).first->second;
      if (!predicted) first_measured.try_emplace(line, point.style);
    }
  }
}

void ReportData::load(const Path& folder, const std::string& label, bool holds_predictions) {
  const Source& source =
      sources_.emplace_back(Source{folder, label, read_summary(folder), holds_predictions});
  std::map<std::string, const RunEntry*> runs;
  for (const RunEntry& run : source.summary.runs) {
    runs[run.id] = &run;
    labels_.add_values(run.variables);
  }
  for (SweepPoint& point : summarize_points(source.summary.runs)) {
    if (point.runs.empty()) continue;
    const RunEntry* run = runs.at(point.runs.front());
    points_.push_back({std::move(point), &source, run, run->result.model.value_or("")});
  }
}

void ReportData::choose_x() {
  if (points_.empty()) return;
  std::size_t most = 1;
  std::vector<std::string> fitting;
  for (const auto& variable : points_.front().variables.items()) {
    const auto is_quantity = [&](const Point& point) {
      return magnitude_of(point.variables.value(variable.key(), Json())).has_value();
    };
    if (!std::all_of(points_.begin(), points_.end(), is_quantity)) continue;
    fitting.push_back(variable.key());
    if (labels_.count_values(variable.key()) <= most) continue;
    most = labels_.count_values(variable.key());
    x_ = variable.key();
  }
  if (options_.x.empty()) return;
  if (std::count(fitting.begin(), fitting.end(), options_.x) == 0)
    throw InputError("--x: no variable " + io::in_quotes(options_.x) + " has a number at every point" +
                     io::suggest(options_.x, fitting));
  x_ = options_.x;
}

void ReportData::check_metrics() const {
  std::set<std::string> known;
  for (const Point& point : points_) {
    for (const auto& [name, estimate] : point.metrics) known.insert(name);
  }
  for (const std::string& name : options_.metrics) {
    if (!known.contains(name))
      throw InputError("--metric: the results have no " + io::in_quotes(name) +
                       io::suggest(name, std::vector(known.begin(), known.end())));
  }
}

std::string ReportData::panel_variable() const {
  constexpr std::size_t kMostPanels = 6;
  std::set<std::string> lines;
  for (const Point& point : points_)
    lines.insert(point.source->label + "\n" + labels_.of_point(point.variables, x_));
  if (x_.empty() || lines.size() <= kLineStyles) return "";
  for (const auto& variable : points_.front().variables.items()) {
    const std::size_t values = labels_.count_values(variable.key());
    if (variable.key() != x_ && values <= kMostPanels && lines.size() <= values * kLineStyles)
      return variable.key();
  }
  return "";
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
        std::any_of(points_.begin(), points_.end(), differs))
      names.push_back(name);
  };
  consider(metric::kHitRatio);
  consider(metric::kByteHitRatio, metric::kHitRatio);
  for (const char* name :
       {metric::kMeanLatencyMs, metric::kMeanHops, metric::kFootprintReduction, metric::kFailed})
    consider(name);
  // The number of packets that an application sent, and its minima and maxima, matter least and come last.
  std::set<std::string_view> not_zero;
  for (const Point& point : points_) {
    for (const auto& [name, estimate] : point.metrics) {
      if (is_figure_column(name) && std::abs(estimate.mean) > 1e-12) not_zero.insert(name);
    }
  }
  for (const bool minor : {false, true}) {
    for (const Point& point : points_) {
      for (const auto& [name, estimate] : point.metrics) {
        if (names.size() < kMost && not_zero.contains(name) &&
            (name.ends_with(".sent") || name.ends_with("_min_ms") || name.ends_with("_max_ms")) == minor)
          consider(name);
      }
    }
  }
  return names;
}

std::string ReportData::label(const Point& point, bool with_x) const {
  std::string label = labels_.of_point(point.variables, with_x ? "" : x_);
  if (!point.source->label.empty()) label = point.source->label + (label.empty() ? "" : ": ") + label;
  if (!point.model.empty()) return label.empty() ? point.model : label + " (" + point.model + ")";
  return label.empty() && sources_.size() > 1 ? "measured" : label;
}

std::vector<const ReportData::Point*> ReportData::detailed_points(std::size_t most) const {
  std::map<std::pair<std::size_t, bool>, const Point*> last;
  for (const Point& point : points_) {
    const Point*& best = last[{point.style, !point.model.empty()}];
    if (best == nullptr ||
        (!x_.empty() && magnitude_of(point.variables[x_]) > magnitude_of(best->variables[x_])))
      best = &point;
  }
  std::vector<const Point*> chosen;
  for (const auto& [line, point] : last) {
    if (chosen.size() < most) chosen.push_back(point);
  }
  return chosen;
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
