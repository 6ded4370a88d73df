#pragma once

#include "results/format/csv_rows.hpp"
#include "results/report/report.hpp"
#include "results/study/study.hpp"

namespace litebed::results::report {

/// A study as the report lays it out. One variable may be on the x axis, the series variables make the lines
/// of a plot, and each combination of the others has a panel: a plot of its own, with the same axes. A line
/// has the same style in every plot.
class ReportData : public Study {
 public:
  /// A point on its line.
  struct Entry {
    const Point* point;
    /// The line's.
    std::string label;
    /// A prediction has that of the measurement with the same variables.
    std::size_t style;

    [[nodiscard]] bool is_predicted() const { return !point->model.empty(); }
    /// The run that stands for the point where seeds cannot be pooled.
    [[nodiscard]] const Run& first_run() const { return *point->repeats.front(); }
  };

  struct Panel {
    /// Such as "map geant, alpha 0.8"; empty if there is nothing to tell apart.
    std::string title;
    /// By line, and within one by rising x.
    std::vector<Entry> entries{};
  };

  /// Throws an InputError if a folder has no valid summary, or the options name what the results lack.
  ReportData(const std::vector<Path>& folders, ReportOptions options);

  /// The user's choice, or else the numeric variable with the most values. Empty if none varies.
  [[nodiscard]] const std::string& x() const { return x_; }
  [[nodiscard]] const std::vector<Panel>& panels() const { return panels_; }
  /// For plots that have another x axis: the same panels with one point for each line, at the greatest x that
  /// most lines have. Without series variables, the lines are the values of x.
  [[nodiscard]] const std::vector<Panel>& detail_panels() const { return detail_panels_; }
  /// Sentences on what the plots leave out, and on what the detail panels leave out besides.
  [[nodiscard]] const std::vector<std::string>& omissions() const { return omissions_; }
  [[nodiscard]] const std::vector<std::string>& detail_omissions() const { return detail_omissions_; }
  /// The columns of runs.csv that the page opens with: the user's choice, or else a few that are not all 0.
  [[nodiscard]] std::vector<std::string> main_metrics() const;

 private:
  void choose_x();
  void choose_series();
  void make_panels();
  [[nodiscard]] Panel detail_of(const Panel& panel);
  /// The values that the point has of these variables, each after its variable if `with_names`.
  [[nodiscard]] std::string label_of(const Point& point, const std::vector<std::string>& variables,
                                     bool with_names) const;
  [[nodiscard]] std::string line_label(const Point& point, const std::vector<std::string>& variables) const;

  ReportOptions options_;
  std::string x_;
  std::vector<std::string> series_;
  std::vector<Panel> panels_;
  std::vector<Panel> detail_panels_;
  std::vector<std::string> omissions_;
  std::vector<std::string> detail_omissions_;
};

/// The heading for a column of runs.csv, such as "Mean latency (ms)".
std::string title_of(const std::string& metric);

/// The panel's title and the entry's label, and its first run if it has several.
std::string describe_first_run(const ReportData::Panel& panel, const ReportData::Entry& entry);

}  // namespace litebed::results::report
