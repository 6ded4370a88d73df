#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "io/text/strings.hpp"
#include "jobs/inspection/inspection.hpp"

namespace litebed::cli {
namespace {

class TraceCommand final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"FILE", &file_, "A trace, or a job"},
            {"-o,--output", &output_, "Save a job's requests as a CSV trace", "FILE"},
            {"--column", &columns_, "The name or number of the time, client, object or size column",
             "ROLE=COLUMN"},
            {"--header", &read_options_["header"], "Whether a table with numbered columns has a header",
             "true|false"},
            {"--format", &read_options_["format"], "Do not go by the file's contents", "NAME"},
            {"--time-unit", &read_options_["time_unit"], "What bare numbers count (s)", "UNIT"},
            {"--bad-rows", &read_options_["bad_rows"], "What a bad row does (fail)", "fail|skip"}};
  }

  Status run() override {
    Json options = Json::object();
    for (const auto& [key, value] : read_options_) {
      if (value) options[key] = io::json_or_text(*value);
    }
    for (const std::string& column : columns_) {
      const std::size_t equals = column.find('=');
      if (equals == std::string::npos)
        throw InputError("--column expects ROLE=COLUMN, but got " + io::in_quotes(column));
      Json& place = options["columns"][column.substr(0, equals)];
      if (!place.is_null())
        print_message("warning", "--column is given twice for " + column.substr(0, equals) +
                                     ", and the last one counts");
      place = io::json_or_text(column.substr(equals + 1));
    }
    const Json summary = jobs::inspect_trace(file_, options, output_, notice);
    Table table;
    for (const auto& item : summary.items()) {
      const Json& value = item.value();
      table.push_back({item.key(), value.is_null()           ? "unknown"
                                   : value.is_string()       ? value.get<std::string>()
                                   : value.is_number_float() ? fmt::format("{:.3f}", value.get<double>())
                                                             : value.dump()});
    }
    json ? print(io::json_text(summary, 2)) : print(table);
    return kDone;
  }

 private:
  std::string file_;
  std::optional<std::string> output_;
  std::vector<std::string> columns_;
  std::map<std::string, std::optional<std::string>> read_options_;
};

const RegisterCommand<TraceCommand> trace_command("trace", kLocalGroup,
                                                  "Describe a trace, or save a job's requests as one",
                                                  "litebed trace io.csv.gz --column object=lbn");

}  // namespace
}  // namespace litebed::cli
