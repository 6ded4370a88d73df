// Plots of the cumulative distribution of latency, over the requests of all of a point's seeds.
#include <cmath>

#include "results/format/metric_names.hpp"
#include "results/report/plots.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results::report {
namespace {

/// By latency, how many of the run's completed requests took that long. Between two quantiles, they count at
/// the higher one.
std::map<double, double> latencies_of(const ReportData::Run& run) {
  std::map<double, double> counts;
  const double requests = number_of(run.entry->result.metrics.get(metric::kCompleted)).value_or(0);
  double reached = 0;
  read_rows(run.file("latency.csv"), {"quantile", "latency_ms"}, [&](const auto& cells) {
    const double quantile = number_in(cells[0]);
    counts[number_in(cells[1])] += requests * (quantile - std::exchange(reached, quantile));
  });
  return counts;
}

/// The latencies of a point's runs. A run without completed requests is not among them.
class PointLatencies {
 public:
  explicit PointLatencies(const ReportData::Point& point) {
    double all = 0;
    for (const ReportData::Run* run : point.repeats) {
      std::map<double, double> counts = latencies_of(*run);
      double sum = 0;
      for (auto& [latency, count] : counts) {
        pooled_[latency] += count;
        count = sum += count;
      }
      all += sum;
      if (sum > 0) cumulative_.push_back(std::move(counts));
    }
    if (all <= 0) pooled_.clear();
    for (auto& [latency, share] : pooled_) share /= all;
  }

  /// By latency, the share of all their requests that took that long.
  [[nodiscard]] const std::map<double, double>& pooled() const { return pooled_; }

  /// Over the runs, of the share of requests that took no longer.
  [[nodiscard]] std::optional<double> interval_at(double latency) const {
    std::vector<double> shares;
    for (const auto& counts : cumulative_) {
      const auto above = counts.upper_bound(latency);
      shares.push_back(above == counts.begin() ? 0 : std::prev(above)->second / counts.rbegin()->second);
    }
    return estimate_mean(shares).ci95;
  }

 private:
  std::map<double, double> pooled_;
  std::vector<std::map<double, double>> cumulative_;
};

/// A staircase up to the 99.9th percentile, with steps of at least half a percent, and smaller ones in the
/// last percent. Empty if no request took any time.
std::vector<Sample> latency_staircase(const ReportData::Point& point) {
  std::vector<Sample> samples;
  double sum = 0;
  const PointLatencies latencies(point);
  for (const auto& [latency, share] : latencies.pooled()) {
    sum += share;
    const double drawn = samples.empty() ? 0 : samples.back().y;
    const bool is_last = sum > 0.999 - 1e-9;
    if (!is_last && sum - drawn < (sum < 0.99 ? 0.005 : 0.0005)) continue;
    samples.push_back({latency, drawn, {}, samples.empty() ? std::nullopt : samples.back().band});
    samples.push_back({latency, std::min(sum, 1.0), {}, latencies.interval_at(latency)});
    if (is_last) break;
  }
  return samples.empty() || samples.back().x == 0 ? std::vector<Sample>() : samples;
}

/// Whether some line's slowest requests would squeeze the bulk of some line into the left tenth of the plot.
bool needs_log_scale(const std::vector<Chart>& charts) {
  double bulk = HUGE_VAL;
  double slowest = 0;
  for (const Chart& chart : charts) {
    for (const Line& line : chart.lines) {
      const auto end_of_bulk = std::ranges::find_if(
          line.samples, [](const Sample& sample) { return sample.x > 0 && sample.y >= 0.75; });
      if (end_of_bulk != line.samples.end()) bulk = std::min(bulk, end_of_bulk->x);
      slowest = std::max(slowest, line.samples.back().x);
    }
  }
  return slowest > 10 * bulk;
}

void use_log_scale(Chart& chart) {
  chart.log_x = true;
  for (Line& line : chart.lines) {
    if (std::erase_if(line.samples, [](const Sample& sample) { return sample.x <= 0; }) > 0)
      chart.note = "A line starts at the share of requests that took no time";
  }
}

}  // namespace

PlotGroup plot_latency_distributions(const ReportData& data) {
  std::vector<Chart> charts;
  for (const ReportData::Panel& panel : data.detail_panels()) {
    Chart& chart = charts.emplace_back(
        Chart{.x_label = "Latency (ms)", .y_label = "Share of completed requests", .title = panel.title});
    for (const ReportData::Entry& entry : panel.entries) {
      Line line{entry.label, latency_staircase(*entry.point), entry.style, entry.is_predicted()};
      if (!line.samples.empty()) chart.lines.push_back(std::move(line));
    }
  }
  if (needs_log_scale(charts)) std::ranges::for_each(charts, use_log_scale);
  return draw_panels("latency-distribution", "Latency, up to its 99.9th percentile", std::move(charts));
}

}  // namespace litebed::results::report
