#include "cli/results_view.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/terminal.hpp"

namespace litebed::cli {
namespace {

using jobs::Json;

std::string cell(const Json& value) {
  constexpr std::size_t kWidest = 40;
  if (value.is_null()) return "";
  if (value.is_number_float())
    return fmt::format(fmt::runtime(std::abs(value.get<double>()) < 1e4 ? "{:.4g}" : "{:.0f}"),
                       value.get<double>());
  std::string text = value.is_string() ? value.get<std::string>() : jobs::to_text(value);
  if (text.size() <= kWidest) return text;
  std::size_t end = kWidest - 3;
  while ((text[end] & 0xc0) == 0x80) --end;
  return text.substr(0, end) + "...";
}

Table runs_table(const Json& runs) {
  constexpr std::size_t kMostRows = 40;
  constexpr std::size_t kMostColumns = 14;
  std::vector<std::string> heading;
  std::vector<std::map<std::string, std::string>> rows;
  for (const Json& run : runs) {
    if (rows.size() == kMostRows) break;
    auto& row = rows.emplace_back();
    const auto add = [&](const std::string& column, const Json& value) {
      if (heading.size() < kMostColumns && std::count(heading.begin(), heading.end(), column) == 0)
        heading.push_back(column);
      row[column] = cell(value);
    };
    add("run", run["id"]);
    for (const auto& variable : run["vars"].items()) add("$" + variable.key(), variable.value());
    if (runs.front()["seed"] != runs.back()["seed"]) add("seed", run["seed"]);
    add("state", run["state"]);
    if (run["state"] != "done") continue;
    if (run.contains("fidelity")) add("clock", run["fidelity"]["verdict"]);
    for (const char* metric : {"hit_ratio", "mean_hops", "mean_latency_ms"}) {
      if (run["metrics"]["requests"] != 0) add(metric, run["metrics"][metric]);
    }
    for (const auto& application : run["apps"].items()) {
      for (const auto& figure : application.value().items())
        add(application.key() + "." + figure.key(), figure.value());
    }
  }
  Table table{heading};
  for (auto& row : rows) {
    table.emplace_back();
    for (const std::string& column : heading) table.back().push_back(row[column]);
  }
  return table;
}

}  // namespace

std::vector<Option> OutputOptions::with(std::vector<Option> others) {
  others.insert(others.begin(),
                {{"-o,--output", &folder,
                  "Where the results go; else the first free one of results, results-2, ...", "DIR"},
                 {"--force", &force, "Replace the results that the folder holds"},
                 {"--resume", &resume, "Keep the runs that the folder already has, and add the others"}});
  return others;
}

jobs::ResultsFolder::IfTaken OutputOptions::if_taken() const {
  using IfTaken = jobs::ResultsFolder::IfTaken;
  if (force && resume)
    throw jobs::InputError("--force replaces results and --resume keeps them; give only one");
  return force ? IfTaken::replace : resume ? IfTaken::resume : IfTaken::refuse;
}

void announce_run(const Json& run) {
  const std::string name = fmt::format("run {}{}", run["id"].get<std::string>(),
                                       run["vars"].empty() ? "" : " " + jobs::to_text(run["vars"]));
  if (run["state"] != "done")
    return tell("error", fmt::format("{} failed: {}", name, run["error"].get<std::string>()));
  tell(name, fmt::format("done in {:.2f} s", run["timing"]["run_seconds"].get<double>()));
  for (const Json& text : run["notices"]) notice(name + ": " + text.get<std::string>());
  for (const Json& text : run["warnings"]) tell("warning", name + ": " + text.get<std::string>());
}

Status show_summary(const Json& summary, const jobs::Path& folder, bool as_json) {
  const Json& runs = summary["runs"];
  if (as_json) {
    print(jobs::to_text(summary, 2));
  } else {
    const Table table = runs_table(runs);
    print(table);
    if (table.size() - 1 < runs.size())
      print(fmt::format("... and {} more in runs.csv", runs.size() + 1 - table.size()));
    print("The results are in " + folder.string());
  }
  return std::all_of(runs.begin(), runs.end(), [](const Json& run) { return run["state"] == "done"; })
             ? kDone
             : kFailed;
}

}  // namespace litebed::cli
