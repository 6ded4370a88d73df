#include "cli/results_view.hpp"

#include <set>

#include <fmt/format.h>

#include "cli/terminal.hpp"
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
    for (const auto& [column, value] : values) {
      if (results::is_figure_column(column)) set(column.substr(column.find('.') + 1), format(value));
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

}  // namespace

void announce_run(const RunEntry& run) {
  const std::string name =
      fmt::format("run {}{}", run.id, run.variables.empty() ? "" : " " + io::json_text(run.variables));
  if (!run.is_done())
    return print_message("error", fmt::format("{} failed: {}", name, run.error.value_or("")));
  const results::RunResult& result = run.result;
  const std::string model = result.model.value_or("");
  print_message(name, fmt::format("{} in {:.2f} s", model.empty() ? "done" : "predicted by " + model,
                                  result.timing.run_seconds));
  if (static std::set<std::string> explained; explained.insert(model).second) {
    for (const std::string& text : results::or_empty(result.assumptions))
      notice(fmt::format("{} assumes that {}", model, text));
  }
  for (const std::string& text : result.notices) notice(fmt::format("{}: {}", name, text));
  for (const std::string& text : result.warnings) print_message("warning", fmt::format("{}: {}", name, text));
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
  for (const std::string& text : results::or_empty(summary.warnings)) print_message("warning", text);
  const auto drifts = [](const RunEntry& run) { return run.result.drifts(); };
  if (const auto count = std::count_if(runs.begin(), runs.end(), drifts)) {
    print_message(
        "warning",
        fmt::format("in {} of {} runs the hit ratio still drifts in the measured part; unless that is meant, "
                    "lengthen requests.warmup",
                    count, runs.size()));
  }
  if (as_json) {
    print(results::encode(summary));
  } else {
    if (!runs.empty()) show_table(summary);
    print("The results are in " + folder.string() +
          (has_report ? "; open " + (folder / "report.html").string() : ""));
  }
  return std::all_of(runs.begin(), runs.end(), std::mem_fn(&RunEntry::is_done)) ? kDone : kFailed;
}

}  // namespace litebed::cli
