#include "results/report/report.hpp"

#include <fmt/format.h>

#include "io/system/embedded.hpp"
#include "results/report/html_tables.hpp"
#include "results/report/plots.hpp"

namespace litebed::results {
namespace {

using report::escaped;
using report::Plot;

constexpr std::string_view kPageStart =
    R"(<!doctype html><html lang="en"><meta charset="utf-8"><meta name="generator" content="litebed">)";

/// Saves each plot, and returns them as figures.
std::string figures_of_plots(const std::vector<Plot>& plots, const Path& folder, const char* kind) {
  std::string html;
  for (const Plot& plot : plots) {
    io::write_file(folder / (plot.name + ".svg"), plot.svg);
    html += fmt::format("<figure><figcaption>{}</figcaption>{}</figure>", escaped(plot.caption), plot.svg);
  }
  return html.empty() ? "" : fmt::format(R"(<div class="{}">{}</div>)", kind, html);
}

std::string page_about(const report::Study& study, const Path& plots) {
  std::vector<std::string> names;
  std::size_t runs = 0;
  for (const report::Study::Source& source : study.sources()) {
    const std::string name = escaped(io::plain_text(source.summary.value("name", Json("results"))));
    if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
    runs += source.is_appendix ? 0 : source.summary["runs"].size();
  }
  const auto repeated = [](const report::Study::Point& point) {
    return point.metrics.value("/requests/runs"_json_pointer, 1) > 1;
  };
  const bool intervals = std::any_of(study.points().begin(), study.points().end(), repeated);
  std::string body = fmt::format(R"(<h1>{}</h1><p class="lead">{} run{}. {}</p>)", fmt::join(names, ", "),
                                 runs, runs == 1 ? "" : "s",
                                 intervals ? "Figures are means over the repeats, with 95% intervals."
                                           : "No point has several results, so there are no intervals.");
  body += report::list_cautions(study) + figures_of_plots(report::plot_answer(study), plots, "plots");
  const auto add = [&](const char* heading, const char* lead, const std::string& content) {
    if (!content.empty()) body += fmt::format("\n<h2>{}</h2>{}{}", heading, lead, content);
  };
  if (intervals) add("Means", "", report::table_of_points(study));
  add("Runs", "", report::table_of_runs(study));
  add("Topology", "", figures_of_plots(report::plot_maps(study), plots, "maps"));
  add("Inside the runs",
      R"(<p class="lead">Each line is one run: the first repeat of the point that it names.</p>)",
      figures_of_plots(report::plot_details(study), plots, "plots"));
  add("Links", "", figures_of_plots(report::plot_links(study), plots, "plots"));
  add("The job", "", report::describe_jobs(study));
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

void write_report(const std::vector<Path>& folders, const Path& page, const ReportFocus& focus) {
  const Path plots =
      page.parent_path() / (page.filename() == "report.html" ? "plots" : page.stem().string() + "-plots");
  try {
    const report::Study study(folders, focus);
    std::filesystem::create_directories(plots);
    io::write_file(page, page_about(study, plots));
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("a summary.json is damaged: {}", error.what()));
  }
}

bool is_report(const Path& page) {
  std::string start(kPageStart.size(), 0);
  return std::filesystem::is_regular_file(page) &&
         io::File(page, io::File::Mode::read).read_at(0, start) > 0 && start == kPageStart;
}

}  // namespace litebed::results
