// The tables that cover a whole sweep.
#include <set>

#include <nlohmann/json.hpp>

#include "io/text/csv_writer.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results {
namespace {

/// All but the id and the variables.
Json cells_of(const Json& run) {
  Json row{{"seed", run["seed"]}, {"state", run["state"]}};
  if (run.contains("model")) row["model"] = run["model"];
  auto& list = row.get_ref<Json::object_t&>();
  const Json findings = values_by_column(run);
  for (const auto& item : findings.items()) list.emplace_back(item.key(), item.value());
  if (run["timing"].is_object()) row.update(run["timing"]);
  if (run.contains("fidelity")) {
    for (const char* key : {"verdict", "lateness_p99_us"}) row[key] = run["fidelity"][key];
  }
  if (run.contains("error")) row["error"] = run["error"];
  return row;
}

void write_cell(io::CsvWriter& csv, const Json& value) {
  csv.text(value.is_null() ? "" : io::plain_text(value));
}

/// `first`, the variables, and then `rest`. A variable that is called like another column gets a prefix.
std::vector<std::string> header_with(std::vector<std::string> first, const Json& variables,
                                     const std::vector<std::string>& rest) {
  std::set<std::string> taken(rest.begin(), rest.end());
  taken.insert(first.begin(), first.end());
  for (const auto& variable : variables.items())
    first.push_back((taken.contains(variable.key()) ? "vars." : "") + variable.key());
  first.insert(first.end(), rest.begin(), rest.end());
  return first;
}

}  // namespace

void write_runs_table(const Path& path, const Json& runs) {
  std::vector<std::string> columns;
  std::map<std::string, std::size_t> column_of;
  for (const Json& run : runs) {
    const Json row = cells_of(run);
    for (const auto& item : row.items()) {
      if (column_of.try_emplace(item.key(), columns.size()).second) columns.push_back(item.key());
    }
  }
  io::CsvWriter csv(path, header_with({"id"}, runs.front()["vars"], columns));
  for (const Json& run : runs) {
    write_cell(csv, run["id"]);
    for (const Json& value : run["vars"]) write_cell(csv, value);
    std::vector<Json> cells(columns.size());
    const Json row = cells_of(run);
    for (const auto& item : row.items()) cells[column_of[item.key()]] = item.value();
    for (const Json& cell : cells) write_cell(csv, cell);
    csv.end_row();
  }
  csv.finish();
}

void write_points_table(const Path& path, const Json& points) {
  io::CsvWriter csv(
      path, header_with({}, points.front()["vars"], {"metric", "mean", "ci95_low", "ci95_high", "runs"}));
  for (const Json& point : points) {
    for (const auto& item : point["metrics"].items()) {
      for (const Json& value : point["vars"]) write_cell(csv, value);
      const double mean = item.value()["mean"];
      const Json& half = item.value()["ci95"];
      csv.text(item.key()).number(mean);
      for (const double side : {-1, 1})
        csv.number(half.is_null() ? std::nullopt : std::optional(mean + side * half.get<double>()));
      csv.count(item.value()["runs"]).end_row();
    }
  }
  csv.finish();
}

}  // namespace litebed::results
