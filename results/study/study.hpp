#pragma once

#include <list>

#include "results/study/run_filter.hpp"
#include "results/study/stored_job.hpp"

namespace litebed::results {

/// The runs of one or more results folders, as sweep points for a report or a table.
///
/// Folders whose jobs are parts of one study are joined: their points make one sweep, and the seeds of a
/// point that several have are pooled, each seed once. If the folders are of several studies, a further
/// variable, `folder`, tells those apart, so runs with different settings are never averaged.
///
/// It does not change after construction. Runs refer into the sources, so it cannot be copied.
class Study {
 public:
  /// One results folder.
  struct Source {
    Path folder;
    /// The folder as the user named it; empty if there is only one.
    std::string label;
    Summary summary;
    StoredJob job;
    /// Whether it is the `predicted` sub-folder of the source before it.
    bool holds_predictions = false;
  };

  struct Run {
    const Source* source;
    const RunEntry* entry;
    /// The entry's, in the study's order, and with `folder` if there is that variable.
    Variables variables;

    [[nodiscard]] Path file(const char* name) const { return source->folder / "runs" / entry->id / name; }
    /// Its id, after its folder if there are several.
    [[nodiscard]] std::string name() const {
      return (source->label.empty() ? "" : source->label + "/") + entry->id;
    }
  };

  /// A sweep point with at least one run that is done.
  struct Point : SweepPoint {
    /// Those that are done, by rising seed.
    std::vector<const Run*> repeats;
    /// The model that predicted it; empty if it was measured.
    std::string model;
  };

  /// `where` is as for RunFilter. Throws an InputError if a folder has no valid summary.
  Study(const std::vector<Path>& folders, const std::vector<std::string>& where);
  Study(const Study&) = delete;

  [[nodiscard]] const std::list<Source>& sources() const { return sources_; }
  /// These three have only what `where` selects. Values that are all numbers are in rising order.
  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] const ValuesByVariable& values() const { return values_; }
  [[nodiscard]] const SweepLabels& labels() const { return labels_; }
  /// Sentences on what was joined, kept apart or left out.
  [[nodiscard]] const std::vector<std::string>& notices() const { return notices_; }

  /// The variables that differ between the selected runs.
  [[nodiscard]] std::vector<std::string> varying() const;
  /// The variables that have lost values by `where`.
  [[nodiscard]] std::vector<std::string> narrowed() const;
  [[nodiscard]] bool is_numeric(const std::string& variable) const;
  /// Those of the candidates that say best which strategy a run has, the one with the most values first:
  /// names before numbers, and what the routers do before the scenario.
  [[nodiscard]] std::vector<std::string> strategies_among(std::vector<std::string> candidates) const;
  /// A key by which points sort as the values of these variables do, and that is equal if those are.
  [[nodiscard]] std::vector<std::size_t> rank_by(const std::vector<std::string>& variables,
                                                 const Variables& point) const;
  /// Throws an InputError unless some point has this column of runs.csv.
  void expect_metric(const std::string& metric) const;

 private:
  /// For each source, the name of the study that it is a part of.
  std::vector<std::string> join_sources();
  void list_runs();
  void list_values();
  void make_points();

  std::list<Source> sources_;
  std::vector<Run> runs_;
  std::vector<Point> points_;
  ValuesByVariable values_;
  /// By variable and a value's JSON text, its place in `values_`.
  std::map<std::string, std::map<std::string, std::size_t>> ranks_;
  SweepLabels labels_;
  std::vector<std::string> notices_;
};

}  // namespace litebed::results
