#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "results/format/metric_names.hpp"
#include "results/study/table_formats.hpp"

namespace litebed::cli {
namespace {

class PrintTable final : public Command {
 public:
  std::vector<Option> options() override {
    return {
        {"DIR", &folders_, "Results folders; those of one study are joined"},
        {"--metric", &metric_, "A metric of points.csv; else hit_ratio", "NAME"},
        {"--rows", &pivot_.rows, "The variables down the table; else all that the columns leave",
         "VAR[,VAR]"},
        {"--columns", &pivot_.columns, "The variables across it; else the strategies", "VAR[,VAR]"},
        {"--where", &where_, "Use only the runs with these values", "VAR=VALUE[,VALUE]"},
        {"--baseline", &pivot_.baseline, "Show the differences from this column, paired by seed", "VALUE"},
        {"--format", &format_, "How to write it; else as text", "text|markdown|latex|csv"}};
  }

  Status run() override {
    const results::TableFormat format = results::table_format_named(format_.value_or("text"));
    pivot_.metric = metric_.value_or(results::metric::kHitRatio);
    results::PivotTable table =
        results::make_pivot_table({{folders_.begin(), folders_.end()}, where_}, pivot_);
    const std::string text = results::format_table(table, format);
    for (const std::string& message : table.notices) notice(message);
    for (const std::string& message : table.warnings) print_message("warning", message);
    print(json ? results::encode(table, format_ ? std::optional(text) : std::nullopt) : text);
    return kDone;
  }

 private:
  std::vector<std::string> folders_;
  std::vector<std::string> where_;
  std::optional<std::string> metric_;
  std::optional<std::string> format_;
  results::PivotOptions pivot_;
};

const RegisterCommand<PrintTable> table_command(
    "table", kLocalGroup, "Print one metric's means and intervals, as text, Markdown, LaTeX or CSV",
    "litebed table results --rows size --columns policy --baseline lru --format latex");

}  // namespace
}  // namespace litebed::cli
