#include "results/sweep/points.hpp"

#include <boost/math/distributions/students_t.hpp>

namespace litebed::results {

SweepPoint summarize_repeats(const Variables& variables, const std::vector<const RunEntry*>& repeats) {
  SweepPoint point{variables};
  // A run that the first release stored has no measured counters.
  std::size_t with_measured_counters = 0;
  std::vector<std::string> columns;
  std::map<std::string, std::vector<double>> samples;
  for (const RunEntry* repeat : repeats) {
    const RunEntry& run = *repeat;
    if (!run.is_done()) continue;
    point.runs.push_back(run.id);
    with_measured_counters += run.result.measured_counters ? 1U : 0U;
    for (const auto& [column, value] : values_by_column(run.result)) {
      if (!number_of(value)) continue;
      if (!samples.contains(column)) columns.push_back(column);
      samples[column].push_back(*number_of(value));
    }
  }
  for (const std::string& column : columns) {
    std::vector<double>& values = samples[column];
    // A run lists only the counters that it has raised, so the others count as 0.
    if (column.starts_with(kCountersPrefix)) values.resize(point.runs.size());
    if (column.starts_with(kMeasuredCountersPrefix)) values.resize(with_measured_counters);
    point.metrics.emplace_back(column, estimate_mean(values));
  }
  return point;
}

std::optional<double> value_in(const RunResult& result, const std::string& column) {
  const bool is_counter = column.starts_with(kCountersPrefix) ||
                          (column.starts_with(kMeasuredCountersPrefix) && result.measured_counters);
  const auto value = number_of(values_by_column(result).get(column));
  return value || !is_counter ? value : 0;
}

Estimate estimate_mean(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  // Sum the differences from the first value, so that equal values give exactly that mean, and an interval of
  // 0.
  double mean = 0;
  for (const double value : values) mean += (value - values.front()) / count;
  mean += values.front();
  if (values.size() < 2) return {mean, std::nullopt, 1};
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double factor = boost::math::quantile(boost::math::students_t(count - 1), 0.975);
  return {mean, factor * std::sqrt(squares / (count - 1) / count), values.size()};
}

Values values_by_column(const RunResult& result) {
  Values all = result.metrics;
  const auto add = [&](std::string_view prefix, const Values& values) {
    for (const auto& [name, value] : values) all.emplace_back(std::string(prefix) + name, value);
  };
  for (const auto& [application, figures] : result.apps)
    add(std::string(kAppsPrefix) + application + ".", figures);
  add(kCountersPrefix, result.counters);
  add(kFiguresPrefix, or_empty(result.figures));
  add(kMeasuredCountersPrefix, or_empty(result.measured_counters));
  for (const auto& [group, metrics] : or_empty(result.groups))
    add(std::string(kGroupsPrefix) + group + ".", metrics);
  return all;
}

std::vector<SweepPoint> summarize_points(const std::vector<RunEntry>& runs) {
  std::vector<SweepPoint> points;
  for (auto first = runs.begin(); first != runs.end();) {
    // A sweep may list one value twice. The second point then shows by its seeds starting again.
    auto end = first + 1;
    while (end != runs.end() && end->variables == first->variables && (end - 1)->seed < end->seed) ++end;
    std::vector<const RunEntry*> repeats;
    for (auto run = first; run != end; ++run) repeats.push_back(&*run);
    points.push_back(summarize_repeats(first->variables, repeats));
    first = end;
  }
  return points;
}

}  // namespace litebed::results
