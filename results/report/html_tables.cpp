#include "results/report/html_tables.hpp"

#include <set>
#include <span>

#include <fmt/format.h>

#include "io/text/line_reader.hpp"
#include "results/report/markup.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results::report {
namespace {

/// A table that takes its columns as they come.
class HtmlTable {
 public:
  static constexpr std::size_t kMostRows = 2000;

  explicit HtmlTable(const ReportData& data)
      : study_(data),
        has_models_(std::any_of(data.points().begin(), data.points().end(),
                                [](const ReportData::Point& point) { return !point.model.empty(); })) {}

  /// False if it is full.
  bool add_row() {
    if (++total_rows_ <= kMostRows) rows_.emplace_back();
    return total_rows_ <= kMostRows;
  }

  /// A cell with a `number` is sorted by that.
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

  void set_variables(const ReportData::Source& source, const Json& variables, const std::string& model) {
    set("Folder", source.label);
    for (const auto& variable : variables.items()) {
      if (study_.labels().count_values(variable.key()) > 1)
        set("$" + variable.key(), study_.labels().of_value(variable.key(), variable.value()),
            magnitude_of(variable.value()));
    }
    set("Model", model.empty() && has_models_ ? "measured" : model);
  }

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

std::string name_runs(const std::vector<std::string>& ids) {
  constexpr std::size_t kNamed = 3;
  const std::string first =
      fmt::format("{}", fmt::join(std::span(ids).first(std::min(kNamed, ids.size())), ", "));
  return (ids.size() == 1 ? "Run " : "Runs ") + first +
         (ids.size() > kNamed ? fmt::format(" and {} more", ids.size() - kNamed) : "");
}

std::string fidelity_paragraph(const ReportData& data) {
  std::size_t real = 0;
  std::size_t late = 0;
  std::size_t exact = 0;
  double worst = 0;
  for (const ReportData::Source& source : data.sources()) {
    for (const Json& run : source.summary["runs"]) {
      exact += run.value("clock", "") == "virtual" ? 1U : 0U;
      if (!run.contains("fidelity")) continue;
      ++real;
      late += run["fidelity"].at("verdict") == "ok" ? 0U : 1U;
      worst = std::max(worst, magnitude_of(run["fidelity"].at("lateness_p99_us")).value_or(0));
    }
  }
  if (real == 0)
    return exact == 0 ? ""
                      : R"(<p class="good"><b>Fidelity: exact.</b> The virtual clock is never late.</p>)";
  return fmt::format(
      R"(<p class="{}"><b>Fidelity: {}.</b> {} of {} runs in real time kept up with the clock. At worst, 1% of a run's events were over {:.0f} µs late.</p>)",
      late == 0 ? "good" : "warning", late == 0 ? "ok" : "late", real - late, real, worst);
}

}  // namespace

std::string list_warnings(const ReportData& data) {
  constexpr std::size_t kMostShown = 8;
  std::map<std::string, std::vector<std::string>> runs_by_message;
  std::string html;
  const auto warn = [&](const std::string& lead, const std::string& text) {
    html +=
        fmt::format(R"(<p class="warning"><b>{}:</b> {}</p>)", escaped(lead), escaped(elide_end(text, 600)));
  };
  for (const ReportData::Source& source : data.sources()) {
    for (const Json& text : source.summary.value("warnings", Json::array()))
      warn("Warning", io::plain_text(text));
    for (const Json& run : source.summary["runs"]) {
      const std::string id = (source.label.empty() ? "" : source.label + "/") + io::plain_text(run["id"]) +
                             (run.contains("model") ? " (predicted)" : "");
      if (run["state"] != "done" && source.holds_predictions)
        runs_by_message["not predicted: " + io::plain_text(run.value("error", run["state"]))].push_back(id);
      else if (run["state"] != "done")
        runs_by_message[io::plain_text(run["state"]) +
                        (run.contains("error") ? ": " + io::plain_text(run["error"]) : "")]
            .push_back(id);
      for (const Json& text : run.value("warnings", Json::array()))
        runs_by_message[io::plain_text(text)].push_back(id);
      if (run.value("settled", Json()) == false)
        runs_by_message
            ["the hit ratio has not settled: it still drifts in the measured part. Unless that is meant, "
             "lengthen the warm-up"]
                .push_back(id);
    }
  }
  std::vector<std::pair<std::string, std::vector<std::string>>> by_count(runs_by_message.begin(),
                                                                         runs_by_message.end());
  std::stable_sort(by_count.begin(), by_count.end(),
                   [](const auto& a, const auto& b) { return a.second.size() > b.second.size(); });
  for (const auto& [text, ids] : std::span(by_count).first(std::min(kMostShown, by_count.size())))
    warn(name_runs(ids), text);
  if (by_count.size() > kMostShown)
    warn("More",
         fmt::format("summary.json has {} further warnings and errors", by_count.size() - kMostShown));
  return html + fidelity_paragraph(data);
}

std::string table_of_points(const ReportData& data) {
  HtmlTable table(data);
  const std::vector<std::string> metrics = data.main_metrics();
  for (const ReportData::Point& point : data.points()) {
    if (!table.add_row()) continue;
    table.set_variables(*point.source, point.variables, point.model);
    for (const std::string& metric : metrics) {
      if (point.metrics.contains(metric))
        table.set(title_of(metric), format_estimate(point.metrics[metric]), point.metrics[metric]["mean"]);
    }
    if (point.metrics.contains("requests"))
      table.set("Runs", format_number(point.metrics["requests"]["runs"]), point.metrics["requests"]["runs"]);
  }
  return table.html("points.csv");
}

std::string table_of_runs(const ReportData& data) {
  // Of the applications' and handlers' figures and counters.
  constexpr std::size_t kMostOthers = 30;
  HtmlTable table(data);
  const std::vector<std::string> metrics = data.main_metrics();
  for (const ReportData::Source& source : data.sources()) {
    for (const Json& run : source.summary["runs"]) {
      if ((source.holds_predictions && run["state"] != "done") || !table.add_row()) continue;
      const auto set = [&](const std::string& column, const Json& value) {
        table.set(column, format_number(value), magnitude_of(value));
      };
      table.set("Run", run["id"]);
      table.set_variables(source, run["vars"], run.value("model", ""));
      set("Seed", run["seed"]);
      set("State", run.contains("fidelity") && run["fidelity"].at("verdict") != "ok" ? "late" : run["state"]);
      const Json findings = values_by_column(run);
      for (const std::string& metric : metrics) set(title_of(metric), findings.value(metric, Json()));
      for (const char* metric :
           {"p99_latency_ms", "failed", "retry_hits", "origin_served", "link_bytes", "control_bytes"}) {
        if (findings.value(metric, Json()) != 0) set(title_of(metric), findings.value(metric, Json()));
      }
      std::uint64_t dropped = 0;
      for (const Json& count : run.value("drops", Json::object())) dropped += count.get<std::uint64_t>();
      if (dropped > 0) set("Packets dropped", dropped);
      std::size_t others = 0;
      for (const auto& item : findings.items()) {
        constexpr std::string_view kMeasured = "measured_";
        const bool says_the_same =
            item.key().starts_with(kMeasured) &&
            findings.value(item.key().substr(kMeasured.size()), Json()) == item.value();
        if (item.key().find('.') != std::string::npos && !says_the_same && ++others <= kMostOthers)
          set(title_of(item.key()), item.value());
      }
    }
  }
  return table.html("runs.csv");
}

std::string describe_jobs(const ReportData& data) {
  constexpr std::size_t kMostListed = 20;
  std::string html;
  for (const ReportData::Source& source : data.sources()) {
    const Json& summary = source.summary;
    std::vector<std::string> lines;
    std::set<std::string> seen;
    for (const Json& run : summary["runs"]) {
      for (const Json& text : run.value("assumptions", Json::array())) {
        if (seen.insert(io::plain_text(text)).second)
          lines.push_back("The model " + run.value("model", "") + " assumes that " + io::plain_text(text));
      }
    }
    if (!source.holds_predictions) {
      lines.push_back("Made by litebed " + io::plain_text(summary.value("version", Json("?"))));
      if (const Json hosts = summary.value("hosts", Json::array()); !hosts.empty())
        lines.back() +=
            elide_end(fmt::format(" on {}", fmt::join(hosts.get<std::vector<std::string>>(), ", ")), 300);
      for (const Json& text : summary.value("notices", Json::array()))
        lines.push_back("Notice: " + io::plain_text(text));
      const Json inputs = summary.value("inputs", Json::object());
      for (const auto& input : inputs.items())
        lines.push_back(input.key() + " has the hash " + io::plain_text(input.value()));
      if (!source.label.empty()) html += "<h3>" + escaped(source.label) + "</h3>";
    }
    html += "<ul>";
    for (const std::string& line : std::span(lines).first(std::min(kMostListed, lines.size())))
      html += "<li>" + escaped(line) + "</li>";
    html += "</ul>";
    if (const Path job = source.folder / "job/job.json";
        !source.holds_predictions && std::filesystem::exists(job))
      html += "<pre>" +
              escaped(elide_end(io::LineReader(job, job, [](const std::string& /*told before*/) {}).rest(),
                                20'000)) +
              "</pre>";
  }
  return html;
}

}  // namespace litebed::results::report
