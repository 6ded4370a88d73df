#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "io/text/strings.hpp"
#include "io/text/table_reader.hpp"
#include "jobs/inspection/inspection.hpp"

namespace litebed::cli {
namespace {

class TraceCommand final : public Command {
 public:
  std::vector<Option> options() override {
    return {
        {"FILE", &file_, "A trace, or a job"},
        {"-o,--output", &output_, "Save a job's requests as a CSV trace", "FILE"},
        {"--curve", &curve_, "LRU's hits and miss ratio for caches of so many objects, from one pass",
         "N,...|all"},
        {"--column", &columns_,
         "The name or number of the time, client, object, size, count or op column; 1+2 joins two",
         "ROLE=COLUMN"},
        {"--where", &where_, "Keep only the rows with one of these values", "COLUMN=VALUE,..."},
        {"--ties", &read_options_["ties"], "When requests with one timestamp are sent", "spread|together"},
        {"--header", &read_options_["header"], "Whether a table with numbered columns has a header",
         "true|false"},
        {"--format", &read_options_["format"], "Do not go by the file's contents", "NAME"},
        {"--time-unit", &read_options_["time_unit"], "What bare numbers count (s)", "UNIT"},
        {"--bad-rows", &read_options_["bad_rows"], "What a bad row does (fail)", "fail|skip"}};
  }

  Status run() override {
    const Json summary = jobs::inspect_trace(file_, trace_options(), output_, curve_request(), notice);
    for (const Json& warning : summary["warnings"]) print_message("warning", warning.get<std::string>());
    json ? print(io::json_text(summary, 2)) : show(summary);
    return kDone;
  }

 private:
  static std::pair<std::string, std::string> split_assignment(const std::string& text, const char* expected) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("{}, but got {}", expected, io::in_quotes(text)));
    return {text.substr(0, equals), text.substr(equals + 1)};
  }

  [[nodiscard]] jobs::CurveRequest curve_request() const {
    jobs::CurveRequest curve{{}, curve_ == "all"};
    if (!curve_ || curve.all) return curve;
    for (const std::string& cell : io::split_cells(*curve_, ',')) {
      const auto capacity = io::parse_count(cell);
      if (capacity.value_or(0) == 0) {
        throw InputError("--curve expects all, or numbers of objects from 1 up such as 500,1000, but got " +
                         io::in_quotes(cell));
      }
      curve.capacities.push_back(*capacity);
    }
    return curve;
  }

  /// The flags, as the keys of a job's `requests`.
  [[nodiscard]] Json trace_options() const {
    Json options = Json::object();
    for (const auto& [key, value] : read_options_) {
      if (value) options[key] = io::json_or_text(*value);
    }
    for (const std::string& text : columns_) {
      const auto [role, column] = split_assignment(text, "--column expects ROLE=COLUMN");
      Json& place = options["columns"][role];
      if (!place.is_null())
        print_message("warning", "--column is given twice for " + role + ", and the last one counts");
      place = io::json_or_text(column);
    }
    for (const std::string& text : where_) {
      const auto [column, values] = split_assignment(text, "--where expects COLUMN=VALUE");
      for (const std::string& value : io::split_cells(values, ',')) options["where"][column].push_back(value);
    }
    return options;
  }

  static void show(const Json& summary) {
    Table table;
    for (const auto& item : summary.items()) {
      const Json& value = item.value();
      if (value.is_array()) continue;
      table.push_back({item.key(), value.is_null()           ? "unknown"
                                   : value.is_number_float() ? fmt::format("{:.3f}", value.get<double>())
                                                             : io::plain_text(value)});
    }
    print(table);
    Table rows{{"time", "client", "object", "size"}};
    for (const Json& row : summary["first_rows"]) {
      std::vector<std::string>& cells = rows.emplace_back();
      for (const Json& value : row) cells.push_back(value.is_null() ? "-" : io::plain_text(value));
    }
    print("\nThe first requests, with times in seconds and sizes in bytes:");
    print(rows);
    if (!summary.contains("curve")) return;
    Table points{{"capacity", "hits", "miss_ratio"}};
    for (const Json& point : summary["curve"]) {
      const Json& ratio = point["miss_ratio"];
      points.push_back({io::plain_text(point["capacity"]), io::plain_text(point["hits"]),
                        ratio.is_null() ? "-" : fmt::format("{:.6f}", ratio.get<double>())});
    }
    print("\nOne LRU cache that starts empty and gets all requests, with its capacity in objects:");
    print(points);
  }

  std::string file_;
  std::optional<std::string> output_;
  std::optional<std::string> curve_;
  std::vector<std::string> columns_;
  std::vector<std::string> where_;
  std::map<std::string, std::optional<std::string>> read_options_;
};

const RegisterCommand<TraceCommand> trace_command("trace", kLocalGroup,
                                                  "Describe a trace, or save a job's requests as one",
                                                  "litebed trace io.csv.gz --column object=lbn");

}  // namespace
}  // namespace litebed::cli
