// Plots of the hit ratio by popularity.
#include <cmath>

#include "results/report/plots.hpp"

namespace litebed::results::report {
namespace {

/// The hit ratio by popularity rank, in logarithmic bins: eight for each factor of ten.
std::vector<Sample> rank_samples(const Path& objects) {
  struct Bin {
    double requests = 0;
    double hits = 0;
    double ranks = 0;
  };
  std::array<Bin, 8 * 10 + 1> bins{};
  bool any_hit = false;
  read_rows(objects, {"rank", "requests", "hits"}, [&](const auto& cells) {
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

}  // namespace

PlotGroup plot_hits_by_rank(const ReportData& data) {
  // Reading many large tables would take longer than their runs.
  constexpr std::uint64_t kMostBytesRead = 100 << 20;
  std::uint64_t bytes = 0;
  bool has_repeats = false;
  std::string caption = "Hit ratio by popularity";
  std::vector<Chart> charts;
  for (const ReportData::Panel& panel : data.detail_panels()) {
    if (bytes > kMostBytesRead) {
      caption += " (the tables are large, so later panels are left out)";
      break;
    }
    Chart& chart = charts.emplace_back(
        Chart{.x_label = "Popularity rank", .y_label = "Hit ratio", .log_x = true, .title = panel.title});
    for (const ReportData::Entry& entry : panel.entries) {
      const Path objects = entry.first_run().file("objects.csv");
      if (std::filesystem::exists(objects)) bytes += std::filesystem::file_size(objects);
      has_repeats = has_repeats || entry.point->repeats.size() > 1;
      Line line{entry.label, rank_samples(objects), entry.style, entry.is_predicted()};
      if (!line.samples.empty()) chart.lines.push_back(std::move(line));
    }
    if (has_repeats) chart.note = "Each line is of the first seed only";
  }
  return draw_panels("hit-ratio-by-rank", caption, std::move(charts));
}

}  // namespace litebed::results::report
