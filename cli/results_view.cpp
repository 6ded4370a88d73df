#include "cli/results_view.hpp"

#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/terminal.hpp"
#include "results/sweep/labels.hpp"
#include "results/sweep/points.hpp"

namespace litebed::cli {
namespace {

/// Takes its columns as they come.
class ResultsTable {
 public:
  static constexpr std::size_t kMostRows = 40;

  ResultsTable() = default;
  explicit ResultsTable(const Json& runs) {
    for (const Json& run : runs) labels_.add_values(run["vars"]);
  }

  void set(const std::string& column, const std::string& text) {
    constexpr std::size_t kMostColumns = 14;
    if (heading_.size() < kMostColumns && std::count(heading_.begin(), heading_.end(), column) == 0)
      heading_.push_back(column);
    row_[column] = text;
  }

  void set_variables(const Json& variables) {
    for (const auto& variable : variables.items()) {
      if (labels_.count_values(variable.key()) > 1)
        set("$" + variable.key(), labels_.of_value(variable.key(), variable.value()));
    }
  }

  /// `findings` has the names of the columns of runs.csv.
  void set_findings(const Json& findings, std::string (*format)(const Json&)) {
    for (const char* metric : {"hit_ratio", "mean_hops", "mean_latency_ms"}) {
      if (findings.contains(metric)) set(metric, format(findings[metric]));
    }
    for (const auto& item : findings.items()) {
      if (item.key().starts_with("apps.") || item.key().starts_with("figures."))
        set(item.key().substr(item.key().find('.') + 1), format(item.value()));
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

void show_runs(const Json& runs) {
  ResultsTable table(runs);
  for (const Json& run : runs) {
    table.set("run", run["id"]);
    table.set_variables(run["vars"]);
    table.set("state", run["state"]);
    if (run.contains("model")) table.set("model", run["model"]);
    if (run.contains("fidelity")) table.set("clock", run["fidelity"]["verdict"]);
    table.set_findings(results::values_by_column(run), results::format_number);
    table.end_row();
  }
  table.show("runs.csv");
}

void show_points(const Json& summary) {
  ResultsTable table(summary["runs"]);
  for (const Json& point : summary["points"]) {
    table.set_variables(point["vars"]);
    table.set("runs", std::to_string(point["runs"].size()));
    table.set_findings(point["metrics"], results::format_estimate);
    table.end_row();
  }
  table.show("points.csv");
}

}  // namespace

std::vector<Option> OutputOptions::with(std::vector<Option> others, bool resumable) {
  if (resumable)
    others.insert(others.begin(),
                  {"--resume", &resume, "Keep the runs that the folder already has, and add the others"});
  others.insert(others.begin(),
                {{"-o,--output", &folder,
                  "Where the results go; else the first free one of results, results-2, ...", "DIR"},
                 {"--force", &force, "Replace the results that the folder holds"}});
  return others;
}

runner::ResultsFolder::IfTaken OutputOptions::if_taken() const {
  using IfTaken = runner::ResultsFolder::IfTaken;
  if (force && resume) throw InputError("--force replaces results and --resume keeps them; give only one");
  return force ? IfTaken::replace : resume ? IfTaken::resume : IfTaken::refuse;
}

void announce_run(const Json& run) {
  const std::string name = fmt::format("run {}{}", run["id"].get<std::string>(),
                                       run["vars"].empty() ? "" : " " + io::json_text(run["vars"]));
  if (run["state"] != "done")
    return tell("error", fmt::format("{} failed: {}", name, run["error"].get<std::string>()));
  const std::string model = run.value("model", "");
  tell(name, fmt::format("{} in {:.2f} s", model.empty() ? "done" : "predicted by " + model,
                         run["timing"]["run_seconds"].get<double>()));
  if (static std::set<std::string> explained; explained.insert(model).second) {
    for (const Json& text : run.value("assumptions", Json::array()))
      notice(model + " assumes that " + text.get<std::string>());
  }
  for (const Json& text : run["notices"]) notice(name + ": " + text.get<std::string>());
  for (const Json& text : run["warnings"]) tell("warning", name + ": " + text.get<std::string>());
}

void show_rows(const Json& rows, const char* file) {
  ResultsTable table;
  for (const Json& row : rows) {
    for (const auto& cell : row.items()) table.set(cell.key(), results::format_number(cell.value()));
    table.end_row();
  }
  table.show(file);
}

void show_table(const Json& summary) {
  summary["points"].size() < summary["runs"].size() ? show_points(summary) : show_runs(summary["runs"]);
}

Status show_summary(const Json& summary, const Path& folder, bool as_json) {
  const Json& runs = summary["runs"];
  for (const Json& text : summary["warnings"]) tell("warning", text.get<std::string>());
  const auto drifts = [](const Json& run) { return run.value("settled", Json()) == false; };
  if (const auto count = std::count_if(runs.begin(), runs.end(), drifts)) {
    tell(
        "warning",
        fmt::format("in {} of {} runs the hit ratio still drifts in the measured part; unless that is meant, "
                    "lengthen requests.warmup",
                    count, runs.size()));
  }
  if (as_json) {
    print(io::json_text(summary, 2));
  } else {
    show_table(summary);
    print("The results are in " + folder.string() + "; open " + (folder / "report.html").string());
  }
  return std::all_of(runs.begin(), runs.end(), [](const Json& run) { return run["state"] == "done"; })
             ? kDone
             : kFailed;
}

}  // namespace litebed::cli
