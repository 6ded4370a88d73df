#pragma once

#include <list>

#include "results/format/csv_rows.hpp"
#include "results/report/report.hpp"
#include "results/sweep/labels.hpp"

namespace litebed::results::report {

/// What a report shows: the sweep points of one or more results folders, with the choice of the x axis and
/// of the line that each point belongs to.
///
/// It does not change after construction. Points refer into the sources' summaries, so it cannot be copied.
class ReportData {
 public:
  /// One results folder.
  struct Source {
    Path folder;
    /// The folder as the user named it; empty if the report is about one folder.
    std::string label;
    Summary summary;
    /// Whether it is the `predicted` sub-folder of the source before it.
    bool holds_predictions = false;
  };

  /// A sweep point with at least one run that is done.
  struct Point : SweepPoint {
    const Source* source;
    /// The first repeat that is done. The detailed plots show this run.
    const RunEntry* run;
    /// The model that predicted it; empty if it was measured.
    std::string model;
    /// The style of its line. Points that differ only in x, in their panel, or in being predicted, share one.
    std::size_t style = 0;
    /// If there are too many lines for one plot, the variable and value that select its plot.
    std::string panel{};

    [[nodiscard]] Path file(const char* name) const { return source->folder / "runs" / run->id / name; }
  };

  /// Throws an InputError if a folder has no valid summary, or the options name what the results lack.
  ReportData(const std::vector<Path>& folders, ReportOptions options);
  ReportData(const ReportData&) = delete;

  [[nodiscard]] const std::list<Source>& sources() const { return sources_; }
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] const SweepLabels& labels() const { return labels_; }
  /// The variable on the x axis: the user's choice, or else the numeric one with the most values. Empty if no
  /// numeric variable varies.
  [[nodiscard]] const std::string& x() const { return x_; }
  /// The columns of runs.csv that the page opens with: the user's choice, or else a few that are not all 0.
  [[nodiscard]] std::vector<std::string> main_metrics() const;
  [[nodiscard]] std::string label(const Point& point, bool with_x) const;
  /// The points whose runs are shown in detail: the one with the greatest x of each line, up to `most`.
  [[nodiscard]] std::vector<const Point*> detailed_points(std::size_t most) const;

 private:
  void load(const Path& folder, const std::string& label, bool holds_predictions);
  void choose_x();
  void check_metrics() const;
  /// The variable by which the lines are split over several plots; empty if they fit one, or none helps.
  [[nodiscard]] std::string panel_variable() const;

  std::list<Source> sources_;
  std::vector<Point> points_;
  SweepLabels labels_;
  std::string x_;
  ReportOptions options_;
};

/// The heading for a column of runs.csv, such as "Mean latency (ms)".
std::string title_of(const std::string& metric);

}  // namespace litebed::results::report
