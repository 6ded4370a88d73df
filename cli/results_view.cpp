#include "cli/results_view.hpp"

#include <span>

#include <fmt/format.h>

#include "cli/terminal.hpp"
#include "io/text/strings.hpp"
#include "results/format/json_codec.hpp"
#include "results/format/metric_names.hpp"
#include "results/sweep/labels.hpp"
#include "results/sweep/points.hpp"

namespace litebed::cli {
namespace {

using results::RunEntry;
using results::Summary;

/// A table for the terminal that is filled row by row. Columns appear in the order in which they are first
/// set, and only the first 14 columns and 40 rows are printed.
class ResultsTable {
 public:
  static constexpr std::size_t kMostRows = 40;

  ResultsTable() = default;
  explicit ResultsTable(const std::vector<RunEntry>& runs) {
    for (const RunEntry& run : runs) labels_.add_values(run.variables);
  }

  void set(const std::string& column, const std::string& text) {
    constexpr std::size_t kMostColumns = 14;
    if (heading_.size() < kMostColumns && std::count(heading_.begin(), heading_.end(), column) == 0)
      heading_.push_back(column);
    row_[column] = text;
  }

  void set_variables(const results::Variables& variables) {
    for (const auto& variable : variables.items()) {
      if (labels_.count_values(variable.key()) > 1)
        set("$" + variable.key(), labels_.of_value(variable.key(), variable.value()));
    }
  }

  /// Shows three main metrics, and the figures. `values` are named by the columns of runs.csv.
  template <class Item>
  void set_values(const results::NamedList<Item>& values, std::string (*format)(const Item&)) {
    namespace metric = results::metric;
    for (const char* name : {metric::kHitRatio, metric::kMeanHops, metric::kMeanLatencyMs}) {
      if (const Item* value = values.find(name)) set(name, format(*value));
    }
    // Without segments, the download time is the latency.
    if (const Item* value = values.find(metric::kMeanDownloadMs);
        value != nullptr && format(*value) != format(values.get(metric::kMeanLatencyMs)))
      set(metric::kMeanDownloadMs, format(*value));
    for (const auto& [column, value] : values) {
      if (results::is_figure_column(column) || results::is_main_group_column(column))
        set(column.substr(column.find('.') + 1), format(value));
    }
  }

  void end_row() { rows_.push_back(std::exchange(row_, {})); }

  void show(const char* file) {
    Table table{heading_};
    for (std::size_t row = 0; row < std::min(kMostRows, rows_.size()); ++row) {
      table.emplace_back();
      for (const std::string& column : heading_) table.back().push_back(rows_[row][column]);
    }
    print(table);
    if (rows_.size() > kMostRows) print(fmt::format("... and {} more in {}", rows_.size() - kMostRows, file));
  }

 private:
  results::SweepLabels labels_;
  std::vector<std::string> heading_;
  std::map<std::string, std::string> row_;
  std::vector<std::map<std::string, std::string>> rows_;
};

void show_runs(const std::vector<RunEntry>& runs) {
  ResultsTable table(runs);
  for (const RunEntry& run : runs) {
    table.set("run", run.id);
    table.set_variables(run.variables);
    table.set("state", name_of(run.state));
    if (run.result.model) table.set("model", *run.result.model);
    if (run.result.fidelity) table.set("clock", name_of(run.result.fidelity->verdict));
    table.set_values(results::values_by_column(run.result), results::format_number);
    table.end_row();
  }
  table.show("runs.csv");
}

void show_points(const Summary& summary) {
  ResultsTable table(summary.runs);
  for (const results::SweepPoint& point : results::or_empty(summary.points)) {
    table.set_variables(point.variables);
    table.set("runs", std::to_string(point.runs.size()));
    table.set_values(point.metrics, results::format_estimate);
    table.end_row();
  }
  table.show("points.csv");
}

/// With its variables, if it has any.
std::string run_name(const RunEntry& run) {
  return fmt::format("run {}{}", run.id, run.variables.empty() ? "" : " " + io::json_text(run.variables));
}

void show_groups(const char* kind, const results::MessageGroups& messages,
                 const std::vector<RunEntry>& runs) {
  constexpr std::size_t kMostShown = 12;
  const auto& groups = messages.groups();
  for (const auto& group : std::span(groups).first(std::min(kMostShown, groups.size()))) {
    const auto first = std::ranges::find(runs, group.runs.front(), &RunEntry::id);
    print_message(kind, (group.runs.size() == 1 ? run_name(*first) : group.subject()) + ": " + group.text);
  }
  if (groups.size() > kMostShown)
    print_message(kind, fmt::format("summary.json has {} more", groups.size() - kMostShown));
}

}  // namespace

void RunAnnouncer::operator()(const RunEntry& run) {
  if (!run.is_done()) {
    if (failures_.add(run.id, run.error.value_or("")) || names_each_run_)
      print_message("error", fmt::format("{} failed: {}", run_name(run), run.error.value_or("")));
    return;
  }
  const std::string model = run.result.model.value_or("");
  if (names_each_run_) {
    print_message(run_name(run),
                  fmt::format("{} in {:.2f} s", model.empty() ? "done" : "predicted by " + model,
                              run.result.timing.run_seconds));
  }
  if (!explained_models_.insert(model).second) return;
  for (const std::string& text : results::or_empty(run.result.assumptions))
    notice(fmt::format("{} assumes that {}", model, text));
}

void show_run_messages(const Summary& summary) {
  results::MessageGroups notices;
  results::MessageGroups warnings;
  for (const RunEntry& run : summary.runs) {
    for (const std::string& text : run.result.notices) notices.add(run.id, text);
    for (const std::string& text : run.result.warnings) warnings.add(run.id, text);
  }
  show_groups("notice", notices, summary.runs);
  show_groups("warning", warnings, summary.runs);
}

void show_rows(const Json& rows, const char* file) {
  ResultsTable table;
  for (const Json& row : rows) {
    for (const auto& cell : row.items()) {
      const Json& value = cell.value();
      table.set(cell.key(), value.is_number_float() ? results::format_number(value.get<double>())
                            : value.is_null()       ? ""
                                                    : io::plain_text(value));
    }
    table.end_row();
  }
  table.show(file);
}

void show_table(const Summary& summary) {
  results::or_empty(summary.points).size() < summary.runs.size() ? show_points(summary)
                                                                 : show_runs(summary.runs);
}

Status show_summary(const Summary& summary, const Path& folder, bool as_json, bool has_report) {
  const std::vector<RunEntry>& runs = summary.runs;
  show_run_messages(summary);
  for (const std::string& text : results::or_empty(summary.warnings)) print_message("warning", text);
  const auto drifts = [](const RunEntry& run) { return run.result.drifts(); };
  if (const auto count = std::count_if(runs.begin(), runs.end(), drifts)) {
    print_message(
        "warning",
        fmt::format("in {} of {} runs the hit ratio still drifts in the measured part; unless that is meant, "
                    "lengthen requests.warmup",
                    count, runs.size()));
  }
  std::vector<std::string> failed;
  for (const RunEntry& run : runs) {
    if (run.error) failed.push_back(run.id);
  }
  if (failed.size() > 1) {
    print_message("error", fmt::format("{} of {} runs failed ({}); runs.csv has each one's error",
                                       failed.size(), runs.size(), io::some_of(failed, 5)));
  }
  tell_caller("results", folder.string());
  if (as_json) {
    print(results::encode(summary));
  } else {
    if (!runs.empty()) show_table(summary);
    if (summary.reused_runs > 0U)
      print(fmt::format("{} of the {} runs were reused.", *summary.reused_runs, runs.size()));
    print("The results are in " + folder.string() +
          (has_report ? "; open " + (folder / "report.html").string() : ""));
  }
  return std::all_of(runs.begin(), runs.end(), std::mem_fn(&RunEntry::is_done)) ? kDone : kFailed;
}

}  // namespace litebed::cli
