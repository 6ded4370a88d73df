#include <cmath>

#include "results/report/plots.hpp"
#include "results/report/time_marks.hpp"

namespace litebed::results::report {
namespace {

constexpr std::size_t kMostDetailedPoints = 6;

/// The cumulative distribution of latency, as a staircase.
std::vector<Sample> latency_samples(const ReportData::Point& point) {
  std::vector<Sample> samples;
  read_rows(point.file("latency.csv"), {"quantile", "latency_ms"}, [&](const auto& cells) {
    // The slowest 0.1% would stretch the x axis too far.
    if (number_in(cells[0]) > 0.999) return;
    if (samples.empty() || samples.back().x < number_in(cells[1]))
      samples.push_back({number_in(cells[1]), samples.empty() ? 0 : samples.back().y});
    samples.push_back({number_in(cells[1]), number_in(cells[0])});
  });
  return samples.empty() || samples.back().x == 0 ? std::vector<Sample>() : samples;
}

/// The hit ratio by popularity rank, in logarithmic bins: eight for each factor of ten.
std::vector<Sample> rank_samples(const ReportData::Point& point) {
  struct Bin {
    double requests = 0;
    double hits = 0;
    double ranks = 0;
  };
  std::array<Bin, 8 * 10 + 1> bins{};
  bool any_hit = false;
  read_rows(point.file("objects.csv"), {"rank", "requests", "hits"}, [&](const auto& cells) {
    const double rank = std::clamp(number_in(cells[0]), 1.0, 1e10);
    const double requests = number_in(cells[1]);
    Bin& bin = bins[static_cast<std::size_t>(8 * std::log10(rank) + 1e-9)];
    bin.requests += requests;
    bin.ranks += requests * rank;
    bin.hits += number_in(cells[2]);
    any_hit |= bin.hits > 0;
  });
  std::vector<Sample> samples;
  for (const Bin& bin : bins) {
    if (any_hit && bin.requests > 0) samples.push_back({bin.ranks / bin.requests, bin.hits / bin.requests});
  }
  return samples;
}

/// What one row of timeline.csv contributes to a weighted mean.
struct WeightedSum {
  double sum;
  double weight;
};
using WeightedSumOf = WeightedSum (*)(double requests, double completed, double value);

WeightedSum of_completed(double /*requests*/, double completed, double value) {
  return {value * completed, completed};
}
WeightedSum of_failed(double requests, double completed, double /*value*/) {
  return {requests - completed, requests};
}

/// A column of timeline.csv over time. Rows are merged until each sample has 1/80 of the requests, so that
/// ratios are not noisy. Empty if all samples are 0.
std::vector<Sample> timeline_samples(const ReportData::Point& point, const char* column,
                                     WeightedSumOf weighted_sum_of) {
  struct Row {
    double start, end, requests;
    WeightedSum weighted;
  };
  std::vector<Row> rows;
  double all = 0;

  read_rows(point.file("timeline.csv"), {"start_s", "end_s", "requests", "completed", column},
            [&](const auto& cells) {
              const Row row{number_in(cells[0]), number_in(cells[1]), number_in(cells[2]),
                            weighted_sum_of(number_in(cells[2]), number_in(cells[3]), number_in(cells[4]))};
              all += rows.emplace_back(row).requests;
            });
  std::vector<Sample> samples;
  Row sum{};
  for (const Row& row : rows) {
    sum = {sum.requests == 0 ? row.start : sum.start,
           row.end,
           sum.requests + row.requests,
           {sum.weighted.sum + row.weighted.sum, sum.weighted.weight + row.weighted.weight}};
    if (sum.requests < all / 80) continue;
    if (sum.weighted.weight > 0)
      samples.push_back({(sum.start + sum.end) / 2, sum.weighted.sum / sum.weighted.weight});
    sum = {};
  }
  if (std::all_of(samples.begin(), samples.end(), [](const Sample& sample) { return sample.y == 0; }))
    return {};
  return samples;
}

}  // namespace

std::vector<Plot> plot_details(const ReportData& data) {
  constexpr const char* kTime = "Emulated time (s)";
  std::vector<Plot> plots;
  std::map<const ReportData::Point*, std::vector<Mark>> marks;
  for (const ReportData::Point* point : data.detailed_points(kMostDetailedPoints))
    marks[point] = time_marks_of(*point);
  const auto add = [&](const char* name, const char* caption, Chart chart, auto samples_of) {
    double length = 1e-9;
    for (const ReportData::Point* point : data.detailed_points(kMostDetailedPoints)) {
      Line line{data.label(*point, true), samples_of(*point), point->style, !point->model.empty()};
      if (line.samples.empty()) continue;
      length = std::max(length, line.samples.back().x);
      if (chart.x_label == kTime) std::ranges::copy(marks[point], std::back_inserter(chart.marks));
      chart.lines.push_back(std::move(line));
    }
    remove_duplicate_marks(chart.marks, length);
    if (!chart.lines.empty()) plots.push_back({name, caption, draw_lines(chart)});
  };
  add("latency-distribution", "Latency, up to its 99.9th percentile", {"Latency (ms)", "Share of requests"},
      latency_samples);
  add("hit-ratio-by-rank", "Hit ratio by popularity",
      {.x_label = "Popularity rank", .y_label = "Hit ratio", .log_x = true}, rank_samples);
  add("timeline-throughput", "Throughput over time, by arrival", {kTime, "Delivered (Mbps)"},
      throughput_samples);
  add("timeline-hit-ratio", "Hit ratio over time", {kTime, "Hit ratio"},
      [](const auto& point) { return timeline_samples(point, "hit_ratio", of_completed); });
  add("timeline-failed", "Failed requests over time; the other plots leave them out",
      {kTime, "Share that failed"},
      [](const auto& point) { return timeline_samples(point, "hits", of_failed); });
  add("timeline-latency", "Latency over time", {kTime, "Mean latency (ms)"},
      [](const auto& point) { return timeline_samples(point, "mean_latency_ms", of_completed); });
  return plots;
}

}  // namespace litebed::results::report
