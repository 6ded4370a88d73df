#include <nlohmann/json.hpp>

#include "jobs/results/results_folder.hpp"
#include "jobs/text/csv_writer.hpp"

namespace litebed::jobs {
namespace {

using Row = std::vector<std::pair<std::string, const Json*>>;

void add_section(Row& row, const Json& run, const char* section, const std::string& prefix) {
  if (!run.contains(section) || !run[section].is_object()) return;
  for (const auto& item : run[section].items()) {
    if (!item.value().is_structured()) row.emplace_back(prefix + item.key(), &item.value());
  }
}

/// All but the id and the variables.
Row figures_of(const Json& run) {
  Row row{{"seed", &run["seed"]}, {"state", &run["state"]}};
  add_section(row, run, "metrics", "");
  if (run["apps"].is_object()) {
    for (const auto& application : run["apps"].items()) {
      add_section(row, run["apps"], application.key().c_str(), "apps." + application.key() + ".");
    }
  }
  add_section(row, run, "counters", "counters.");
  add_section(row, run, "figures", "figures.");
  add_section(row, run, "timing", "");
  if (run.contains("fidelity")) {
    for (const char* key : {"verdict", "lateness_p99_us"}) row.emplace_back(key, &run["fidelity"][key]);
  }
  if (run.contains("error")) row.emplace_back("error", &run["error"]);
  return row;
}

void write_cell(CsvWriter& csv, const Json* value) {
  if (value == nullptr || value->is_null()) {
    csv.text("");
  } else {
    csv.text(value->is_string() ? value->get<std::string>() : to_text(*value));
  }
}

}  // namespace

void write_runs_table(const Path& path, const Json& runs) {
  std::vector<std::string> figures;
  std::map<std::string, std::size_t> column_of;
  for (const Json& run : runs) {
    for (const auto& [name, value] : figures_of(run)) {
      if (column_of.try_emplace(name, figures.size()).second) figures.push_back(name);
    }
  }
  std::vector<std::string> header{"id"};
  for (const auto& variable : runs.front()["vars"].items()) {
    header.push_back((variable.key() == "id" || column_of.contains(variable.key()) ? "vars." : "") +
                     variable.key());
  }
  header.insert(header.end(), figures.begin(), figures.end());

  CsvWriter csv(path, header);
  for (const Json& run : runs) {
    write_cell(csv, &run["id"]);
    for (const Json& value : run["vars"]) write_cell(csv, &value);
    std::vector<const Json*> cells(figures.size());
    for (const auto& [name, value] : figures_of(run)) cells[column_of[name]] = value;
    for (const Json* cell : cells) write_cell(csv, cell);
    csv.end_row();
  }
  csv.finish();
}

}  // namespace litebed::jobs
