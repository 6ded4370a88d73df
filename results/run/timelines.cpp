#include "results/run/timelines.hpp"

#include "io/text/csv_writer.hpp"

namespace litebed::results {
namespace {

using srouter::Timeline;

template <class Interval>
Timeline<Interval> with_width(Timeline<Interval> timeline, Time width) {
  timeline.widen_to(width);
  return timeline;
}

/// The intervals of a timeline's file: `count` of them, equally wide, starting at time 0.
struct TimeRows {
  Time width;
  std::size_t count;

  io::CsvWriter& add_span(io::CsvWriter& csv, std::size_t row) const {
    const Time start = width * static_cast<Time::rep>(row);
    return csv.number(to_seconds(start)).number(to_seconds(start + width));
  }
};

/// Nothing happens at a run's duration itself, so no row starts there.
Time last_instant(const srouter::Scenario& scenario, const srouter::RunStatistics& statistics) {
  return std::min(statistics.end, scenario.duration - Time(1));
}

void write_timeline(const Path& path, const srouter::RunStatistics& statistics, const TimeRows& rows) {
  io::CsvWriter csv(path, {"start_s", "end_s", "requests", "measured", "completed", "hits", "hit_ratio",
                           "mean_latency_ms", "delivered", "delivered_bytes"});
  const auto requests = with_width(statistics.stated_timeline.value_or(statistics.timeline), rows.width);
  const auto deliveries = with_width(statistics.deliveries, rows.width);
  for (std::size_t row = 0; row < rows.count; ++row) {
    const srouter::RequestInterval by_first_try = requests[row];
    rows.add_span(csv, row)
        .count(by_first_try.completed + by_first_try.failed)
        .count(by_first_try.measured)
        .count(by_first_try.completed);
    csv.count(by_first_try.hits).number(io::ratio(by_first_try.hits, by_first_try.completed));
    csv.number(io::ratio(by_first_try.latency_ns, by_first_try.completed * __uint128_t{1'000'000}));
    csv.count(deliveries[row].packets).count(deliveries[row].bytes).end_row();
  }
  csv.finish();
}

void write_link_timeline(const Path& path, const srouter::Graph& graph,
                         const srouter::RunStatistics& statistics, const TimeRows& rows,
                         const LabelColumns& labels) {
  io::CsvWriter csv(
      path, labels.added_to({"from", "to", "start_s", "end_s", "carried_bytes", "dropped", "queue_packets"},
                            {"from_label", "to_label"}));
  auto next = statistics.link_timelines.begin();
  for (srouter::LinkId link = 0; link < graph.links(); ++link) {
    const bool used = next != statistics.link_timelines.end() && next->link == link;
    const auto timeline =
        used ? with_width((next++)->timeline, rows.width) : Timeline<srouter::LinkInterval>();
    std::uint64_t queued = 0;
    for (std::size_t row = 0; row < rows.count; ++row) {
      const srouter::LinkInterval interval = timeline[row];
      rows.add_span(csv.text(graph.vid(graph.from(link))).text(graph.vid(graph.to(link))), row);
      csv.count(interval.bytes).count(interval.dropped).count(std::max(queued, interval.most_queued));
      labels.end_row(csv, {graph.from(link), graph.to(link)});
      if (interval.left_queued != srouter::LinkInterval::kUnchanged) queued = interval.left_queued;
    }
  }
  csv.finish();
}

}  // namespace

Time timeline_interval(const srouter::Scenario& scenario, const srouter::RunStatistics& statistics) {
  Time width =
      scenario.timeline.interval > Time::zero() ? scenario.timeline.interval : statistics.timeline.width();
  while (std::cmp_greater_equal(last_instant(scenario, statistics) / width, scenario.timeline.most_intervals))
    width *= 2;
  return width;
}

void write_timelines(const io::PathOf& path_of, const srouter::Scenario& scenario,
                     const srouter::RunStatistics& statistics, const LabelColumns& labels) {
  const Time width = timeline_interval(scenario, statistics);
  const TimeRows rows{width, static_cast<std::size_t>(last_instant(scenario, statistics) / width) + 1};
  write_timeline(path_of("timeline.csv"), statistics, rows);
  if (scenario.timeline.links)
    write_link_timeline(path_of("link_timeline.csv"), *scenario.graph, statistics, rows, labels);
}

}  // namespace litebed::results
