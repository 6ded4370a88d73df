#include "srouter/statistics/run_statistics.hpp"

#include <algorithm>

namespace litebed::srouter {
namespace {

void add(RequestCounts& sum, const RequestCounts& more) {
  using Counts = RequestCounts;
  for (const auto count :
       {&Counts::requests, &Counts::hits, &Counts::aggregated, &Counts::origin_requests, &Counts::failed,
        &Counts::refused, &Counts::cut_off, &Counts::retries, &Counts::hops, &Counts::download_hops,
        &Counts::slow_responses, &Counts::retry_hits, &Counts::off_path_hits, &Counts::stale_hits,
        &Counts::remote, &Counts::to_farther_replica, &Counts::downloads_begun,
        &Counts::downloads_by_applications}) {
    sum.*count += more.*count;
  }
  for (const auto total : {&Counts::bytes, &Counts::hit_bytes, &Counts::stretch, &Counts::origin_footprint,
                           &Counts::latency_ns, &Counts::download_ns}) {
    sum.*total += more.*total;
  }
}

/// Both lists are in order of `key`.
template <class Row, class Key>
void interleave(std::vector<Row>& rows, const std::vector<Row>& more, Key Row::*key) {
  const auto middle = rows.insert(rows.end(), more.begin(), more.end());
  std::inplace_merge(rows.begin(), middle, rows.end(),
                     [&](const Row& left, const Row& right) { return left.*key < right.*key; });
}

template <class Row, class Key, class Add>
void combine(std::vector<Row>& rows, const std::vector<Row>& more, Key Row::*key, Add add_to) {
  interleave(rows, more, key);
  std::size_t kept = 0;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    if (kept > 0 && rows[kept - 1].*key == rows[index].*key) {
      add_to(rows[kept - 1], rows[index]);
    } else {
      rows[kept++] = rows[index];
    }
  }
  rows.resize(kept);
}

}  // namespace

void RequestStatistics::merge(const RequestStatistics& other) {
  add(requests, other.requests);
  latency.merge(other.latency);
  download_time.merge(other.download_time);
}

void RunStatistics::transfer(State& state) {
  RequestStatistics::transfer(state);
  state(groups, timeline, stated_timeline, deliveries, hits, routers, links, link_timelines, jitter, traffic,
        origin_served, counters, figures, warnings, notices, clocks, windows, migrations, measured_from, end,
        objects);
}

void RunStatistics::merge(RunStatistics other) {
  RequestStatistics::merge(other);
  for (std::size_t group = 0; group < other.groups.size(); ++group)
    groups.at(group).merge(other.groups[group]);
  timeline.merge(std::move(other.timeline));
  if (stated_timeline && other.stated_timeline) stated_timeline->merge(std::move(*other.stated_timeline));
  deliveries.merge(std::move(other.deliveries));
  interleave(jitter, other.jitter, &JitterCounts::link);
  interleave(link_timelines, other.link_timelines, &LinkTimeline::link);
  for (std::size_t router = 0; router < other.hits.size(); ++router) hits.at(router) += other.hits[router];
  combine(objects, other.objects, &ObjectCounts::object,
          [](ObjectCounts& sum, const ObjectCounts& more) { sum += more; });
  interleave(routers, other.routers, &RouterCounts::router);
  combine(links, other.links, &LinkCounts::link,
          [](LinkCounts& sum, const LinkCounts& more) { sum += more; });
  origin_served += other.origin_served;
  for (const auto count : {&TrafficCounts::response_bytes, &TrafficCounts::measured_control_bytes,
                           &TrafficCounts::control_bytes})
    traffic.*count += other.traffic.*count;
  combine(counters, other.counters, &Counter::name, [](Counter& sum, const Counter& more) {
    sum.value += more.value;
    sum.measured += more.measured;
    sum.counted_at_end |= more.counted_at_end;
  });
  interleave(figures, other.figures, &Figure::router);
  for (const std::string& text : other.warnings) {
    if (std::ranges::count(warnings, text) == 0) warnings.push_back(text);
  }
  notices.insert(notices.end(), other.notices.begin(), other.notices.end());
  interleave(clocks, other.clocks, &ClockStatistics::partition);
  windows = {std::max(windows.count, other.windows.count), windows.messages + other.windows.messages,
             std::max(windows.elapsed, other.windows.elapsed),
             std::max(windows.working, other.windows.working)};
  interleave(migrations, other.migrations, &Migration::partition);
  measured_from = std::min(measured_from, other.measured_from);
  end = std::max(end, other.end);
}

}  // namespace litebed::srouter
