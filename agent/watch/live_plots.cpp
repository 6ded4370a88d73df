#include "agent/watch/live_plots.hpp"

#include "results/report/time_marks.hpp"

namespace litebed::agent {
namespace {

namespace report = results::report;

/// `value_of(interval, seconds)` may give nothing. An interval that has not ended is left out.
template <class Interval, class ValueOf>
std::vector<report::Sample> samples_over_time(srouter::Timeline<Interval> timeline, Time least_width,
                                              Time end, ValueOf value_of) {
  timeline.widen_to(least_width);
  const double width = to_seconds(timeline.width());
  std::vector<report::Sample> samples;
  for (std::size_t index = 0; std::cmp_less(index, end / timeline.width()); ++index) {
    if (const std::optional<double> value = value_of(timeline[index], width))
      samples.push_back({(static_cast<double>(index) + 0.5) * width, *value});
  }
  return samples;
}

}  // namespace

std::vector<std::string> draw_live_plots(const runner::RunSnapshot& snapshot) {
  const srouter::RunStatistics& statistics = snapshot.statistics;
  const double seconds = to_seconds(statistics.end);
  if (seconds == 0) return {};
  std::vector<report::Mark> marks;
  for (const auto& [time, what] : snapshot.processes.front().events)
    marks.push_back({to_seconds(time), what});
  for (const srouter::Migration& move : statistics.migrations)
    marks.push_back({to_seconds(move.at), "migration"});
  report::remove_duplicate_marks(marks, seconds);

  // Few packets get few intervals, or the lines would be all noise.
  std::uint64_t packets = 0;
  for (const srouter::DeliveryInterval& interval : statistics.deliveries.intervals())
    packets += interval.packets;
  const Time width = statistics.end / static_cast<Time::rep>(std::clamp<std::uint64_t>(packets / 20, 8, 100));

  std::vector<std::string> plots;
  const auto add = [&](const char* y_label, std::vector<report::Sample> samples) {
    if (samples.empty()) return;
    plots.push_back(report::draw_lines({.x_label = "Emulated time (s)",
                                        .y_label = y_label,
                                        .lines = {{"", std::move(samples)}},
                                        .marks = marks,
                                        .covered_x = {0, seconds},
                                        .covered_y = {0}}));
  };
  const auto per_completed = [&](auto amount_of) {
    return samples_over_time(
        statistics.timeline, width, statistics.end,
        [&](const srouter::RequestInterval& interval, double /*seconds*/) {
          return interval.completed == 0
                     ? std::nullopt
                     : std::optional(amount_of(interval) / static_cast<double>(interval.completed));
        });
  };
  add("Hit ratio", per_completed([](const auto& interval) { return static_cast<double>(interval.hits); }));
  add("Mean latency (ms)",
      per_completed([](const auto& interval) { return static_cast<double>(interval.latency_ns) / 1e6; }));
  if (packets == 0) return plots;
  add("Throughput (Mbit/s)", samples_over_time(statistics.deliveries, width, statistics.end,
                                               [](const srouter::DeliveryInterval& interval, double length) {
                                                 return 8e-6 * static_cast<double>(interval.bytes) / length;
                                               }));
  return plots;
}

}  // namespace litebed::agent
