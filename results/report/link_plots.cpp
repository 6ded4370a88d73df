// Plots over time of the load, queues and drops of the busiest links.
#include <fmt/format.h>

#include "results/report/plots.hpp"
#include "results/report/router_names.hpp"
#include "results/report/time_marks.hpp"

namespace litebed::results::report {
namespace {

/// A row of a timeline.
struct Period {
  double start = 0;
  double end = 0;
  double bytes = 0;
  double dropped = 0;
  double queued = 0;
};
using Periods = std::vector<Period>;

/// Merges neighboring rows until there are few enough to draw.
Periods merge_periods(const Periods& rows) {
  constexpr std::size_t kMostDrawnPeriods = 130;
  const std::size_t step = (rows.size() + kMostDrawnPeriods - 1) / kMostDrawnPeriods;
  Periods periods;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Period& row = rows[index];
    Period& sum = index % step == 0 ? periods.emplace_back(Period{row.start}) : periods.back();
    sum = {sum.start, row.end, sum.bytes + row.bytes, sum.dropped + row.dropped,
           std::max(sum.queued, row.queued)};
  }
  return periods;
}

using Measure = double (*)(const Period&);

double megabits_a_second(const Period& period) { return 8e-6 * period.bytes / (period.end - period.start); }

/// Empty if all samples are 0. A last row that reaches beyond the run's end is left out, because it would
/// look like a fall in the rate.
std::vector<Sample> rate_samples(const ReportData::Run& run, Periods rows, Measure measure) {
  const double end = run.entry->result.timing.emulated_seconds.value_or(0);
  if (rows.size() > 1 && rows.back().end > end * (1 + 1e-9)) rows.pop_back();
  std::vector<Sample> samples;
  for (const Period& period : merge_periods(rows))
    samples.push_back({(period.start + period.end) / 2, measure(period)});
  if (std::all_of(samples.begin(), samples.end(), [](const Sample& sample) { return sample.y == 0; }))
    samples.clear();
  return samples;
}

/// The rows of link_timeline.csv for one direction of a link.
struct LinkRows {
  std::string name;
  Periods rows{};
  /// Its total drops and bytes. The links with the greatest pair are drawn.
  std::pair<double, double> rank{};
};

/// The links to draw, busiest first, and how many links carried or dropped anything.
struct BusiestLinks {
  std::vector<LinkRows> links;
  std::size_t in_use = 0;
};

BusiestLinks busiest_links(const ReportData::Run& run) {
  constexpr std::size_t kMostLinks = 6;
  BusiestLinks busiest;
  if (!std::filesystem::exists(run.file("link_timeline.csv"))) return busiest;
  std::vector<LinkRows>& links = busiest.links;
  const RouterNames names(run);
  const auto rank_last_link = [&] {
    if (links.empty()) return;
    if (links.back().rank == std::pair(0.0, 0.0)) return links.pop_back();
    ++busiest.in_use;
    std::stable_sort(links.begin(), links.end(),
                     [](const LinkRows& a, const LinkRows& b) { return a.rank > b.rank; });
    if (links.size() > kMostLinks) links.pop_back();
  };
  read_rows(run.file("link_timeline.csv"),
            {"from", "to", "start_s", "end_s", "carried_bytes", "dropped", "queue_packets"},
            [&](const auto& cells) {
              const Period row{number_in(cells[2]), number_in(cells[3]), number_in(cells[4]),
                               number_in(cells[5]), number_in(cells[6])};
              if (row.start == 0 || links.empty()) {
                rank_last_link();
                links.push_back({names.of(cells[0]) + " to " + names.of(cells[1])});
              }
              links.back().rows.push_back(row);
              links.back().rank.first += row.dropped;
              links.back().rank.second += row.bytes;
            });
  rank_last_link();
  return busiest;
}

}  // namespace

PlotGroup plot_links(const ReportData& data) {
  PlotGroup group{"links"};
  int number = 0;
  for (const auto& [panel, entry] : sample_entries(data, 2)) {
    const ReportData::Run& run = entry->first_run();
    const std::string label = describe_first_run(*panel, *entry);
    const BusiestLinks busiest = busiest_links(run);
    ++number;
    if (busiest.links.empty()) continue;
    const std::vector<Mark> marks = time_marks_of(run);
    const auto add = [&](const char* name, std::string caption, const char* y_label, Measure measure) {
      Chart chart{.x_label = "Emulated time (s)", .y_label = y_label, .marks = marks};
      for (std::size_t style = 0; style < busiest.links.size(); ++style) {
        Line line{busiest.links[style].name, rate_samples(run, busiest.links[style].rows, measure), style};
        if (!line.samples.empty()) chart.lines.push_back(std::move(line));
      }
      if (chart.lines.empty()) return;
      if (!label.empty()) caption += ": " + label;
      if (busiest.in_use > busiest.links.size())
        caption += fmt::format(" (the {} of {} links in use that drop most, or else carry most)",
                               busiest.links.size(), busiest.in_use);
      remove_duplicate_marks(chart.marks, chart.lines.front().samples.back().x);
      group.plots.push_back({fmt::format("links-{}-{}", number, name), caption, draw_lines(chart)});
    };
    add("load", "Link load over time", "Carried (Mbps)", megabits_a_second);
    add("queue", "Queues over time", "Most packets waiting",
        [](const Period& period) { return period.queued; });
    add("drops", "Drops over time", "Packets dropped a second",
        [](const Period& period) { return period.dropped / (period.end - period.start); });
  }
  return group;
}

}  // namespace litebed::results::report
