#include "results/report/text_sections.hpp"

#include <set>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/line_reader.hpp"
#include "io/text/strings.hpp"
#include "jobs/settings/job_folder.hpp"
#include "results/report/markup.hpp"
#include "results/sweep/message_groups.hpp"

namespace litebed::results::report {
namespace {

std::string fidelity_paragraph(const ReportData& data) {
  std::size_t real = 0;
  std::size_t late = 0;
  std::size_t exact = 0;
  double worst = 0;
  for (const ReportData::Run& run : data.runs()) {
    const RunResult& result = run.entry->result;
    exact += result.clock == jobs::Clock::virtual_time ? 1U : 0U;
    if (!result.fidelity) continue;
    ++real;
    late += result.fidelity->verdict == Fidelity::Verdict::late ? 1U : 0U;
    worst = std::max(worst, result.fidelity->lateness_p99_us.value_or(0));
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
  MessageGroups messages;
  std::string html;
  const auto warn = [&](const std::string& lead, const std::string& text) {
    html +=
        fmt::format(R"(<p class="warning"><b>{}:</b> {}</p>)", escaped(lead), escaped(elide_end(text, 600)));
  };
  for (const ReportData::Source& source : data.sources()) {
    for (const std::string& text : or_empty(source.summary.warnings)) warn("Warning", text);
  }
  for (const ReportData::Run& selected : data.runs()) {
    const RunEntry& run = *selected.entry;
    const std::string id = selected.name() + (run.result.model ? " (predicted)" : "");
    const auto add = [&](const std::string& message) { messages.add(id, message); };
    if (!run.is_done()) {
      add(selected.source->holds_predictions ? "not predicted: " + run.error.value_or(name_of(run.state))
                                             : name_of(run.state) + (run.error ? ": " + *run.error : ""));
    }
    for (const std::string& text : run.result.warnings) add(text);
    if (run.result.drifts())
      add("the hit ratio has not settled: it still drifts in the measured part. Unless that is meant, "
          "lengthen the warm-up");
  }
  std::vector<MessageGroups::Group> by_count = messages.groups();
  std::stable_sort(by_count.begin(), by_count.end(),
                   [](const auto& a, const auto& b) { return a.runs.size() > b.runs.size(); });
  for (const MessageGroups::Group& group : std::span(by_count).first(std::min(kMostShown, by_count.size())))
    warn("In " + group.subject(), group.text);
  if (by_count.size() > kMostShown)
    warn("More",
         fmt::format("summary.json has {} further warnings and errors", by_count.size() - kMostShown));
  return html + fidelity_paragraph(data);
}

std::string show_program_output(const ReportData& data) {
  constexpr std::size_t kMostLogs = 4;
  constexpr std::size_t kMostBytes = 20'000;
  std::string html;
  std::size_t logs = 0;
  for (const ReportData::Run& run : data.runs()) {
    const auto has_programs = [](const auto& application) {
      return application.second.find("programs") != nullptr;
    };
    if (std::ranges::none_of(run.entry->result.apps, has_programs) ||
        !std::filesystem::exists(run.file("logs")))
      continue;
    for (const Path& name : jobs::visible_files(run.file("logs"))) {
      if (++logs > kMostLogs) continue;
      const Path log = run.file("logs") / name;
      html += fmt::format(R"(<h3>Run {}, {}{}</h3><pre class="log">{}</pre>)", escaped(run.name()),
                          std::filesystem::file_size(log) > kMostBytes ? "the end of " : "",
                          escaped(name.string()), escaped(io::read_last_lines(log, kMostBytes)));
    }
  }
  return logs > kMostLogs
             ? html + fmt::format("<p>The runs' folders have {} more logs.</p>", logs - kMostLogs)
             : html;
}

std::string describe_jobs(const ReportData& data) {
  constexpr std::size_t kMostListed = 20;
  std::string html;
  for (const ReportData::Source& source : data.sources()) {
    const Summary& summary = source.summary;
    std::vector<std::string> lines;
    std::set<std::string> seen;
    for (const RunEntry& run : summary.runs) {
      for (const std::string& text : or_empty(run.result.assumptions)) {
        if (seen.insert(text).second)
          lines.push_back("The model " + run.result.model.value_or("") + " assumes that " + text);
      }
    }
    if (!source.holds_predictions) {
      lines.push_back("Made by litebed " + summary.version);
      if (!or_empty(summary.hosts).empty())
        lines.back() += elide_end(fmt::format(" on {}", fmt::join(*summary.hosts, ", ")), 300);
      for (const std::string& text : summary.notices) lines.push_back("Notice: " + text);
      for (const auto& [file, hash] : or_empty(summary.inputs))
        lines.push_back(fmt::format("{} has the hash {}", file, hash));
      if (!source.label.empty()) html += "<h3>" + escaped(source.label) + "</h3>";
    }
    html += "<ul>";
    for (const std::string& line : std::span(lines).first(std::min(kMostListed, lines.size())))
      html += "<li>" + escaped(line) + "</li>";
    html += "</ul>";
    if (const Path job = source.folder / "job/job.json";
        !source.holds_predictions && std::filesystem::exists(job))
      html +=
          "<pre>" +
          escaped(elide_end(io::LineReader(job, job, [](const std::string& /*notice*/) {}).rest(), 20'000)) +
          "</pre>";
  }
  return html;
}

}  // namespace litebed::results::report
