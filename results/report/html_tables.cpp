#include "results/report/html_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "results/format/metric_names.hpp"
#include "results/report/markup.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results::report {
namespace {

/// An HTML table that is filled row by row. A column appears with its first cell that is not empty, so no
/// column is empty. Rows beyond kMostRows are only counted.
class HtmlTable {
 public:
  static constexpr std::size_t kMostRows = 2000;

  explicit HtmlTable(const ReportData& data)
      : study_(data),
        has_models_(std::any_of(data.points().begin(), data.points().end(),
                                [](const ReportData::Point& point) { return !point.model.empty(); })) {}

  /// Starts a row. Returns false if the table is full; no cell may be set then.
  bool add_row() {
    if (++total_rows_ <= kMostRows) rows_.emplace_back();
    return total_rows_ <= kMostRows;
  }

  /// Sets a cell of the last row. The page sorts by `number`, if there is one, and otherwise by the text.
  void set(const std::string& column, const std::string& text, std::optional<double> number = {}) {
    if (text.empty()) return;
    const auto [position, is_new] = column_index_.try_emplace(column, column_index_.size());
    if (is_new)
      heading_ +=
          fmt::format(R"(<th{}><button>{}</button></th>)", number ? R"( class="n")" : "", escaped(column));
    rows_.back().resize(std::max(rows_.back().size(), position->second + 1), "<td></td>");
    rows_.back()[position->second] =
        number ? fmt::format(R"(<td class="n" data-n="{:.9g}">{}</td>)", *number, escaped(text))
               : "<td>" + escaped(elide_end(text, 100)) + "</td>";
  }

  void set_number(const std::string& column, const Value& value) {
    set(column, format_number(value), number_of(value));
  }

  void set_variables(const Variables& variables, const std::string& model) {
    for (const auto& variable : variables.items()) {
      if (study_.labels().count_values(variable.key()) > 1)
        set("$" + variable.key(), study_.labels().of_value(variable.key(), variable.value()),
            magnitude_of(variable.value()));
    }
    set("Model", model.empty() && has_models_ ? "measured" : model);
  }

  /// `file` is where the reader finds the rows that were left out.
  [[nodiscard]] std::string html(const char* file) {
    std::string body;
    for (auto& row : rows_) {
      row.resize(column_index_.size(), "<td></td>");
      body += fmt::format("<tr>{}</tr>\n", fmt::join(row, ""));
    }
    return fmt::format(
               R"(<div class="table"><table><thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>)",
               heading_, body) +
           (total_rows_ > kMostRows
                ? fmt::format("<p>These are the first {} of {} rows of {}.</p>", kMostRows, total_rows_, file)
                : "");
  }

 private:
  const ReportData& study_;
  bool has_models_;
  std::string heading_;
  std::map<std::string, std::size_t> column_index_;
  std::vector<std::vector<std::string>> rows_;
  std::size_t total_rows_ = 0;
};

}  // namespace

std::string table_of_points(const ReportData& data) {
  HtmlTable table(data);
  const std::vector<std::string> metrics = data.main_metrics();
  for (const ReportData::Point& point : data.points()) {
    if (!table.add_row()) continue;
    table.set_variables(point.variables, point.model);
    for (const std::string& metric : metrics) {
      if (const Estimate* estimate = point.metrics.find(metric))
        table.set(title_of(metric), format_estimate(*estimate), estimate->mean);
    }
    if (const Estimate* requests = point.metrics.find(metric::kRequests))
      table.set_number("Runs", requests->runs);
  }
  return table.html("points.csv");
}

std::string table_of_runs(const ReportData& data) {
  // The most figures and counters to show of one run.
  constexpr std::size_t kMostOthers = 30;
  HtmlTable table(data);
  const std::vector<std::string> metrics = data.main_metrics();
  for (const auto& [source, entry, variables] : data.runs()) {
    const RunEntry& run = *entry;
    if ((source->holds_predictions && !run.is_done()) || !table.add_row()) continue;
    const RunResult& result = run.result;
    table.set("Folder", source->label);
    table.set("Run", run.id);
    table.set_variables(variables, result.model.value_or(""));
    table.set_number("Seed", run.seed);
    const bool late = result.fidelity && result.fidelity->verdict == Fidelity::Verdict::late;
    table.set("State", late ? "late" : name_of(run.state));
    const Values values = values_by_column(result);
    for (const std::string& name : metrics) table.set_number(title_of(name), values.get(name));
    for (const char* name : {metric::kP99LatencyMs, metric::kFailed, metric::kRefused, metric::kRetryHits,
                             metric::kOriginServed, metric::kLinkBytes, metric::kControlBytes}) {
      if (number_of(values.get(name)) != 0) table.set_number(title_of(name), values.get(name));
    }
    std::uint64_t dropped = 0;
    for (const auto& [cause, packets] : or_empty(result.drops)) dropped += packets;
    if (dropped > 0) table.set_number("Packets dropped", dropped);
    std::size_t others = 0;
    for (const auto& [column, value] : values) {
      const bool equals_whole_run =
          column.starts_with(kMeasuredCountersPrefix) &&
          result.counters.get(column.substr(kMeasuredCountersPrefix.size())) == value;
      const bool is_detail = column.starts_with(kGroupsPrefix) && !is_main_group_column(column);
      if (column.find('.') != std::string::npos && !equals_whole_run && !is_detail && ++others <= kMostOthers)
        table.set_number(title_of(column), value);
    }
  }
  return table.html("runs.csv");
}

}  // namespace litebed::results::report
