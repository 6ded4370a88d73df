#include "results/report/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/system/embedded.hpp"
#include "results/report/html_tables.hpp"
#include "results/report/plots.hpp"
#include "results/report/text_sections.hpp"

namespace litebed::results {
namespace {

using report::escaped;
using report::PlotGroup;

constexpr std::string_view kPageStart =
    R"(<!doctype html><html lang="en"><meta charset="utf-8"><meta name="generator" content="litebed">)";

Path plots_folder_of(const Path& page) {
  return page.parent_path() / (page.filename() == "report.html" ? "plots" : page.stem().string() + "-plots");
}

bool file_starts_with(const Path& file, std::string_view text) {
  std::string start(text.size(), 0);
  return std::filesystem::is_regular_file(file) &&
         io::File(file, io::File::Mode::read).read_at(0, start) > 0 && start == text;
}

/// Removes the plots in `folder` that a report has written, and whose names `is_outdated` accepts.
void remove_plots(const Path& folder, const std::function<bool(const std::string& name)>& is_outdated) {
  std::error_code absent;
  for (const auto& entry : std::vector(std::filesystem::directory_iterator(folder, absent), {})) {
    if (is_outdated(entry.path().stem()) && file_starts_with(entry, report::kSvgStart))
      std::filesystem::remove(entry);
  }
}

/// Saves each plot as a file in `folder`, in place of the earlier ones of its kind, and returns the HTML that
/// shows them all. The panels of one kind have rows of their own.
std::string save_and_embed(const report::PlotGroups& groups, const Path& folder, const char* kind) {
  remove_plots(folder, [&](const std::string& name) {
    return std::ranges::any_of(groups, [&](const PlotGroup& group) {
      const bool is_numbered =
          name.starts_with(group.name + "-") && io::is_digits(name.substr(group.name.size() + 1, 1));
      return name == group.name || is_numbered;
    });
  });
  const bool has_panels =
      std::ranges::any_of(groups, [](const PlotGroup& group) { return !group.heading.empty(); });
  std::string html;
  std::string figures;
  for (const PlotGroup& group : groups) {
    if (!group.heading.empty() && !group.plots.empty()) html += "<h3>" + escaped(group.heading) + "</h3>";
    for (const report::Plot& plot : group.plots) {
      io::write_file(folder / (plot.name + ".svg"), plot.svg);
      const bool is_panel = plot.caption.empty();
      figures +=
          fmt::format(R"(<figure title="{}.svg">{}{}</figure>)", plot.name,
                      is_panel ? "" : "<figcaption>" + escaped(plot.caption) + "</figcaption>", plot.svg);
    }
    if (!figures.empty() && (has_panels || &group == &groups.back()))
      html += fmt::format(R"(<div class="{}">{}</div>)", kind, std::exchange(figures, {}));
  }
  return html;
}

/// A paragraph of these sentences, which start in lower case and have no full stop.
std::string lead_of(const std::vector<std::string>& sentences) {
  std::string text;
  for (const std::string& sentence : sentences) text += (text.empty() ? "" : "; ") + escaped(sentence);
  return text.empty() ? "" : R"(<p class="lead">Note: )" + text + ".</p>";
}

std::vector<std::string> notices_of(const report::ReportData& data) {
  std::vector<std::string> notices = data.notices();
  notices.insert(notices.end(), data.omissions().begin(), data.omissions().end());
  return notices;
}

std::string render_page(const report::ReportData& data, const Path& plots) {
  std::vector<std::string> names;
  for (const report::ReportData::Source& source : data.sources()) {
    const std::string name = escaped(source.summary.name);
    if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
  }
  const auto runs =
      std::ranges::count_if(data.runs(), [](const auto& run) { return !run.source->holds_predictions; });
  const bool intervals =
      std::ranges::any_of(data.points(), [](const auto& point) { return point.repeats.size() > 1; });
  std::string body = fmt::format(R"(<h1>{}</h1><p class="lead">{} run{}. {}</p>)", fmt::join(names, ", "),
                                 runs, runs == 1 ? "" : "s",
                                 intervals ? "Figures are means over the repeats, with 95% intervals."
                                           : "No point has several results, so there are no intervals.");
  body += lead_of(notices_of(data)) + report::list_warnings(data) +
          save_and_embed(report::plot_main_metrics(data), plots, "plots");
  const auto add = [&](const char* heading, const std::string& lead, const std::string& content) {
    if (!content.empty()) body += fmt::format("\n<h2>{}</h2>{}{}", heading, lead, content);
  };
  std::vector<std::string> detail_notes = data.detail_omissions();
  if (intervals)
    detail_notes.emplace_back("a line pools the runs of all seeds, unless its plot says otherwise");
  add("Inside the runs", lead_of(detail_notes), save_and_embed(report::plot_details(data), plots, "plots"));
  add("Output of the programs", "", report::show_program_output(data));
  if (intervals) add("Means", "", report::table_of_points(data));
  add("Runs", "", report::table_of_runs(data));
  const std::string some_runs =
      runs > 1 ? lead_of({"each plot is of the one run that it names; --where chooses others"}) : "";
  add("Topology", some_runs, save_and_embed({report::plot_maps(data)}, plots, "maps"));
  add("Links", some_runs, save_and_embed({report::plot_links(data)}, plots, "plots"));
  add("The job", "", report::describe_jobs(data));
  io::EmbeddedFiles assets = io::embedded_files("report");
  return fmt::format(R"({}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{}</title><style>{}</style>
<main>{}</main>
<script>{}</script></html>
)",
                     kPageStart, fmt::join(names, ", "), assets["report.css"], body, assets["report.js"]);
}

}  // namespace

std::vector<std::string> write_report(const std::vector<Path>& folders, const Path& page,
                                      const ReportOptions& options) {
  const Path plots = plots_folder_of(page);
  const report::ReportData data(folders, options);
  std::filesystem::create_directories(plots);
  io::write_file(page, render_page(data, plots));
  return notices_of(data);
}

bool is_report(const Path& page) { return file_starts_with(page, kPageStart); }

void remove_report(const Path& page) {
  if (is_report(page)) std::filesystem::remove(page);
  remove_plots(plots_folder_of(page), [](const std::string& /*name*/) { return true; });
}

}  // namespace litebed::results
