// Plots over time of the requests and the throughput, as means over a point's seeds.
#include <cmath>

#include "results/report/plots.hpp"
#include "results/report/time_marks.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results::report {
namespace {

/// The sums of the rows of timeline.csv that fall into one interval, over all seeds.
struct PooledInterval {
  double requests = 0;
  double completed = 0;
  double hits = 0;
  double latency_ms = 0;
  /// These two are only of the runs that lasted to the interval's end, since the others would look like a
  /// fall in the rate. `seconds` is the time that they cover together.
  double bytes = 0;
  double seconds = 0;

  void add(const PooledInterval& more) {
    *this = {requests + more.requests,     completed + more.completed, hits + more.hits,
             latency_ms + more.latency_ms, bytes + more.bytes,         seconds + more.seconds};
  }
};

struct PooledTimeline {
  double width = 0;
  std::vector<PooledInterval> intervals{};
  /// Each run's part of them. It may end earlier.
  std::vector<std::vector<PooledInterval>> by_run{};
};

/// The runs of a point may have intervals of different widths, but the widest is a multiple of the others.
PooledTimeline pooled_timeline(const ReportData::Point& point) {
  PooledTimeline pooled;
  std::vector<std::pair<double, PooledInterval>> rows;
  std::vector<std::size_t> run_of_row;
  for (const ReportData::Run* run : point.repeats) {
    const Path file = run->file("timeline.csv");
    const std::size_t first = rows.size();
    double width = 0;
    double requests_end = 0;
    read_rows(file, {"start_s", "end_s", "requests", "completed", "hits", "mean_latency_ms"},
              [&](const auto& cells) {
                if (width == 0) width = number_in(cells[1]) - number_in(cells[0]);
                if (number_in(cells[2]) > 0) requests_end = number_in(cells[0]);
                const double completed = number_in(cells[3]);
                rows.push_back(
                    {number_in(cells[0]),
                     {number_in(cells[2]), completed, number_in(cells[4]), completed * number_in(cells[5])}});
              });
    run_of_row.resize(rows.size(), pooled.by_run.size());
    pooled.by_run.emplace_back();
    pooled.width = std::max(pooled.width, width);
    double end = run->entry->result.timing.emulated_seconds.value_or(0);
    // After the last request, a run without applications only waits for retries.
    if (run->entry->result.apps.empty()) end = std::min(end, requests_end);
    std::size_t row = first;
    // Apart from the rest, since the first release did not write this column.
    read_rows(file, {"end_s", "delivered_bytes"}, [&](const auto& cells) {
      if (row < rows.size() && (row == first || number_in(cells[0]) <= end * (1 + 1e-9)))
        rows[row].second.add({.bytes = number_in(cells[1]), .seconds = width});
      ++row;
    });
  }
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const auto& [start, row] = rows[at];
    // In a damaged file, a row may lie anywhere.
    const double place = std::floor(start / pooled.width + 1e-6);
    if (!(place >= 0 && place < static_cast<double>(rows.size()))) continue;
    const auto index = static_cast<std::size_t>(place);
    for (auto* intervals : {&pooled.intervals, &pooled.by_run[run_of_row[at]]}) {
      if (index >= intervals->size()) intervals->resize(index + 1);
      (*intervals)[index].add(row);
    }
  }
  return pooled;
}

/// One of the plots: the ratio of two sums.
struct TimelineKind {
  const char* name;
  const char* caption;
  const char* y_label;
  std::pair<double, double> (*ratio_of)(const PooledInterval&);
  /// What each sample gets an equal share of, so that it is not noisy.
  double PooledInterval::*spread;
};

constexpr std::array<TimelineKind, 4> kTimelineKinds{
    {{"timeline-throughput", "Throughput over time, by arrival", "Delivered (Mbps)",
      [](const PooledInterval& sum) { return std::pair(8e-6 * sum.bytes, sum.seconds); },
      &PooledInterval::seconds},
     {"timeline-hit-ratio", "Hit ratio over time", "Hit ratio",
      [](const PooledInterval& sum) { return std::pair(sum.hits, sum.completed); },
      &PooledInterval::requests},
     {"timeline-failed", "Failed requests over time; the other plots leave them out", "Share that failed",
      [](const PooledInterval& sum) { return std::pair(sum.requests - sum.completed, sum.requests); },
      &PooledInterval::requests},
     {"timeline-latency", "Latency over time", "Mean latency (ms)",
      [](const PooledInterval& sum) { return std::pair(sum.latency_ms, sum.completed); },
      &PooledInterval::requests}}};

/// Over the runs, of the ratio from the interval `first` up to `end`.
std::optional<double> confidence_interval(const PooledTimeline& timeline, const TimelineKind& kind,
                                          std::size_t first, std::size_t end) {
  std::vector<double> ratios;
  for (const std::vector<PooledInterval>& run : timeline.by_run) {
    PooledInterval sum;
    for (std::size_t index = first; index < std::min(end, run.size()); ++index) sum.add(run[index]);
    if (const auto [part, whole] = kind.ratio_of(sum); whole > 0) ratios.push_back(part / whole);
  }
  return ratios.empty() ? std::nullopt : estimate_mean(ratios).ci95;
}

/// Intervals are merged until there are at most about a hundred, but not across a mark, so that a sudden
/// change stays sudden.
std::vector<Sample> timeline_samples(const PooledTimeline& timeline, const TimelineKind& kind,
                                     const std::vector<Mark>& marks) {
  constexpr double kSamples = 100;
  double all = 0;
  for (const PooledInterval& interval : timeline.intervals) all += interval.*kind.spread;
  std::vector<Sample> samples;
  PooledInterval sum;
  double start = 0;
  std::size_t first = 0;
  auto mark = marks.begin();
  for (std::size_t index = 0; index < timeline.intervals.size(); ++index) {
    const double end = timeline.width * static_cast<double>(index + 1);
    if (sum.*kind.spread == 0) start = end - timeline.width;
    sum.add(timeline.intervals[index]);
    bool is_at_mark = false;
    for (; mark != marks.end() && mark->x < end + timeline.width / 2; ++mark) is_at_mark = true;
    if (sum.*kind.spread < all / kSamples / (is_at_mark ? 4 : 1)) continue;
    if (const auto [part, whole] = kind.ratio_of(sum); whole > 0)
      samples.push_back(
          {(start + end) / 2, part / whole, {}, confidence_interval(timeline, kind, first, index + 1)});
    sum = {};
    first = index + 1;
  }
  return samples;
}

bool has_value_above_zero(const Chart& chart) {
  return std::ranges::any_of(chart.lines, [](const Line& line) {
    return std::ranges::any_of(line.samples, [](const Sample& sample) { return sample.y != 0; });
  });
}

}  // namespace

PlotGroups plot_timelines(const ReportData& data) {
  std::array<std::vector<Chart>, kTimelineKinds.size()> charts;
  for (const ReportData::Panel& panel : data.detail_panels()) {
    std::vector<PooledTimeline> timelines;
    std::vector<Mark> marks = time_marks_of(panel);
    double length = 1e-9;
    for (const ReportData::Entry& entry : panel.entries) {
      const PooledTimeline& timeline = timelines.emplace_back(pooled_timeline(*entry.point));
      length = std::max(length, timeline.width * static_cast<double>(timeline.intervals.size()));
    }
    remove_duplicate_marks(marks, length);
    for (std::size_t kind = 0; kind < charts.size(); ++kind) {
      Chart& chart = charts[kind].emplace_back(Chart{.x_label = "Emulated time (s)",
                                                     .y_label = kTimelineKinds[kind].y_label,
                                                     .marks = marks,
                                                     .title = panel.title,
                                                     .covered_x = {0}});
      for (std::size_t line = 0; line < timelines.size(); ++line) {
        const ReportData::Entry& entry = panel.entries[line];
        std::vector<Sample> samples = timeline_samples(timelines[line], kTimelineKinds[kind], marks);
        if (!samples.empty())
          chart.lines.push_back({entry.label, std::move(samples), entry.style, entry.is_predicted()});
      }
    }
  }
  PlotGroups groups;
  for (std::size_t kind = 0; kind < charts.size(); ++kind) {
    if (std::ranges::none_of(charts[kind], has_value_above_zero)) charts[kind].clear();
    groups.push_back(
        draw_panels(kTimelineKinds[kind].name, kTimelineKinds[kind].caption, std::move(charts[kind])));
  }
  return groups;
}

}  // namespace litebed::results::report
