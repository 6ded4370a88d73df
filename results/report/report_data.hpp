#pragma once

#include <list>

#include <nlohmann/json.hpp>

#include "results/format/csv_rows.hpp"
#include "results/report/report.hpp"
#include "results/sweep/labels.hpp"

namespace litebed::results::report {

/// What a report is about: the points of one or more results folders, sorted into lines.
class ReportData {
 public:
  struct Source {
    Path folder;
    /// Empty if no other has to be told from it, but for its own predictions.
    std::string label;
    Json summary;
    /// It has the predictions for the source before it.
    bool holds_predictions = false;
  };

  struct Point {
    const Source* source;
    Json variables;
    /// As summarize_points has them.
    Json metrics;
    /// Its first run that is done.
    const Json* run;
    /// Empty if it was measured.
    std::string model;
    /// Points that differ only in x, in their panel, or in being predicted, have the same.
    std::size_t style = 0;
    /// Where there are too many lines for one plot, the value of the variable that splits them.
    std::string panel{};

    [[nodiscard]] Path file(const char* name) const {
      return source->folder / "runs" / (*run)["id"].get<std::string>() / name;
    }
  };

  ReportData(const std::vector<Path>& folders, ReportOptions options);
  ReportData(const ReportData&) = delete;

  [[nodiscard]] const std::list<Source>& sources() const { return sources_; }
  /// Those with a run that is done.
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] const SweepLabels& labels() const { return labels_; }
  /// The variable with the most values that are all quantities; empty if there is none.
  [[nodiscard]] const std::string& x() const { return x_; }
  /// The few findings that the page opens with.
  [[nodiscard]] std::vector<std::string> main_metrics() const;
  [[nodiscard]] std::string label(const Point& point, bool with_x) const;
  /// At most so many points to look at closely: of each line, the one with the greatest x.
  [[nodiscard]] std::vector<const Point*> detailed_points(std::size_t most) const;

 private:
  void load(const Path& folder, const std::string& label, bool holds_predictions);
  void choose_x();
  void check_metrics() const;
  /// Empty if the lines fit one plot.
  [[nodiscard]] std::string panel_variable() const;

  std::list<Source> sources_;
  std::vector<Point> points_;
  SweepLabels labels_;
  std::string x_;
  ReportOptions options_;
};

/// Such as "Mean latency (ms)".
std::string title_of(const std::string& metric);

}  // namespace litebed::results::report
