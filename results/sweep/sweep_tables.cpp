#include "results/sweep/sweep_tables.hpp"

#include <set>

#include "io/text/csv_writer.hpp"
#include "results/format/json_codec.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results {
namespace {

/// The text of a run's cells by column, without the id and the variables.
NamedList<std::string> cells_of(const RunEntry& run) {
  const RunResult& result = run.result;
  NamedList<std::string> row{{"seed", std::to_string(run.seed)}, {"state", name_of(run.state)}};
  const auto add = [&](const std::string& column, const Value& value) {
    row.emplace_back(column, number_of(value) ? encode(value) : "");
  };
  if (result.model) row.emplace_back("model", *result.model);
  for (const auto& [column, value] : values_by_column(result)) add(column, value);
  if (run.is_done()) {
    add("setup_seconds", result.timing.setup_seconds);
    add("run_seconds", result.timing.run_seconds);
  }
  if (result.timing.emulated_seconds) add("emulated_seconds", *result.timing.emulated_seconds);
  if (result.fidelity) {
    row.emplace_back("verdict", name_of(result.fidelity->verdict));
    add("lateness_p99_us", or_undefined(result.fidelity->lateness_p99_us));
  }
  if (run.error) row.emplace_back("error", *run.error);
  return row;
}

void write_variables(io::CsvWriter& csv, const Variables& variables) {
  for (const Json& value : variables) csv.text(value.is_null() ? "" : io::plain_text(value));
}

/// A header with the columns `first`, the variables, and `rest`. A variable that has the name of another
/// column gets the prefix "vars.".
std::vector<std::string> header_with(std::vector<std::string> first, const Variables& variables,
                                     const std::vector<std::string>& rest) {
  std::set<std::string> taken(rest.begin(), rest.end());
  taken.insert(first.begin(), first.end());
  for (const auto& variable : variables.items())
    first.push_back((taken.contains(variable.key()) ? "vars." : "") + variable.key());
  first.insert(first.end(), rest.begin(), rest.end());
  return first;
}

}  // namespace

void write_runs_table(const Path& path, const std::vector<RunEntry>& runs) {
  std::vector<std::string> columns;
  std::map<std::string, std::size_t> index_of;
  for (const RunEntry& run : runs) {
    for (const auto& [column, text] : cells_of(run)) {
      if (index_of.try_emplace(column, columns.size()).second) columns.push_back(column);
    }
  }
  io::CsvWriter csv(path, header_with({"id"}, runs.front().variables, columns));
  for (const RunEntry& run : runs) {
    write_variables(csv.text(run.id), run.variables);
    std::vector<std::string> cells(columns.size());
    for (const auto& [column, text] : cells_of(run)) cells[index_of[column]] = text;
    for (const std::string& cell : cells) csv.text(cell);
    csv.end_row();
  }
  csv.finish();
}

void write_points_table(const Path& path, const std::vector<SweepPoint>& points) {
  io::CsvWriter csv(
      path, header_with({}, points.front().variables, {"metric", "mean", "ci95_low", "ci95_high", "runs"}));
  for (const SweepPoint& point : points) {
    for (const auto& [name, estimate] : point.metrics) {
      write_variables(csv, point.variables);
      csv.text(name).number(estimate.mean);
      for (const double side : {-1, 1})
        csv.number(estimate.ci95 ? std::optional(estimate.mean + side * *estimate.ci95) : std::nullopt);
      csv.count(estimate.runs).end_row();
    }
  }
  csv.finish();
}

}  // namespace litebed::results
