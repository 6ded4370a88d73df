#include "results/report/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/system/embedded.hpp"
#include "results/format/metric_names.hpp"
#include "results/report/html_tables.hpp"
#include "results/report/plots.hpp"
#include "results/report/text_sections.hpp"

namespace litebed::results {
namespace {

using report::escaped;
using report::Plot;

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

/// Saves each plot as a file in `folder`, and returns the HTML that shows them all.
std::string save_and_embed(const std::vector<Plot>& plots, const Path& folder, const char* kind) {
  std::string html;
  for (const Plot& plot : plots) {
    io::write_file(folder / (plot.name + ".svg"), plot.svg);
    html += fmt::format("<figure><figcaption>{}</figcaption>{}</figure>", escaped(plot.caption), plot.svg);
  }
  return html.empty() ? "" : fmt::format(R"(<div class="{}">{}</div>)", kind, html);
}

std::string render_page(const report::ReportData& data, const Path& plots) {
  std::vector<std::string> names;
  std::size_t runs = 0;
  for (const report::ReportData::Source& source : data.sources()) {
    const std::string name = escaped(source.summary.name);
    if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
    runs += source.holds_predictions ? 0 : source.summary.runs.size();
  }
  const auto repeated = [](const report::ReportData::Point& point) {
    return point.metrics.get(metric::kRequests).runs > 1;
  };
  const bool intervals = std::any_of(data.points().begin(), data.points().end(), repeated);
  std::string body = fmt::format(R"(<h1>{}</h1><p class="lead">{} run{}. {}</p>)", fmt::join(names, ", "),
                                 runs, runs == 1 ? "" : "s",
                                 intervals ? "Figures are means over the repeats, with 95% intervals."
                                           : "No point has several results, so there are no intervals.");
  body += report::list_warnings(data) + save_and_embed(report::plot_main_metrics(data), plots, "plots");
  const auto add = [&](const char* heading, const char* lead, const std::string& content) {
    if (!content.empty()) body += fmt::format("\n<h2>{}</h2>{}{}", heading, lead, content);
  };
  if (intervals) add("Means", "", report::table_of_points(data));
  add("Runs", "", report::table_of_runs(data));
  add("Topology", "", save_and_embed(report::plot_maps(data), plots, "maps"));
  add("Inside the runs",
      R"(<p class="lead">Each line is one run: the first repeat of the point that it names.</p>)",
      save_and_embed(report::plot_details(data), plots, "plots"));
  add("Links", "", save_and_embed(report::plot_links(data), plots, "plots"));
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

void write_report(const std::vector<Path>& folders, const Path& page, const ReportOptions& options) {
  const Path plots = plots_folder_of(page);
  const report::ReportData data(folders, options);
  std::filesystem::create_directories(plots);
  io::write_file(page, render_page(data, plots));
}

bool is_report(const Path& page) { return file_starts_with(page, kPageStart); }

void remove_report(const Path& page) {
  if (is_report(page)) std::filesystem::remove(page);
  remove_plots(plots_folder_of(page), [](const std::string& /*name*/) { return true; });
}

}  // namespace litebed::results
