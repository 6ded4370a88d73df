#include "results/metrics/metrics.hpp"

#include <cmath>

#include "io/text/csv_writer.hpp"
#include "io/text/strings.hpp"
#include "results/format/metric_names.hpp"

namespace litebed::results {
namespace {

/// Subtracts their mean from the values. Returns false, and does nothing, if they differ only by rounding.
bool center(std::vector<double>& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  if (values.empty() || *most - *least <= 1e-7 * std::abs(*most)) return false;
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  for (double& value : values) value -= mean;
  return true;
}

/// The mean popularity of the objects that each router holds at the end, for the routers that hold any.
std::map<RouterId, double> popularity_held(const srouter::RunStatistics& statistics) {
  std::map<RouterId, double> means;
  for (const srouter::RouterCounts& router : statistics.routers) {
    if (router.objects_held > 0)
      means.emplace_hint(means.end(), router.router,
                         router.popularity_held / static_cast<double>(router.objects_held));
  }
  return means;
}

}  // namespace

std::optional<double> coupling_factor(const jobs::Experiment& experiment,
                                      const std::map<RouterId, double>& held) {
  if (!needs_betweenness(experiment)) return std::nullopt;
  std::vector<double> centrality;
  std::vector<double> popularity;
  for (const auto& [router, mean] : held) {
    centrality.push_back(experiment.topology->betweenness().values[router]);
    popularity.push_back(mean);
  }
  if (!center(centrality) || !center(popularity)) return std::nullopt;
  const auto dot = [](const auto& a, const auto& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  return dot(centrality, popularity) / std::sqrt(dot(centrality, centrality) * dot(popularity, popularity));
}

bool needs_betweenness(const jobs::Experiment& experiment) {
  const auto& kinds = experiment.scenario.routers.kinds;
  return experiment.scenario.objects.objects() > 0 &&
         std::any_of(kinds.begin(), kinds.end(), [](const auto& kind) { return !kind.chain.empty(); });
}

Values compute_group_metrics(const jobs::Experiment& experiment, const srouter::RequestStatistics& group) {
  srouter::RunStatistics alone;
  alone.RequestStatistics::merge(group);
  Values metrics = metrics_of_counts(alone, experiment.scenario.objects.segments() != nullptr);
  std::erase_if(metrics, [](const auto& entry) {
    return io::is_among(
        entry.first,
        {metric::kFootprintReduction, metric::kCouplingFactor, metric::kPacketHops, metric::kControlBytes,
         metric::kMeasuredControlBytes, metric::kLinkBytes, metric::kOriginServed});
  });
  return metrics;
}

Values compute_metrics(const jobs::Experiment& experiment, const srouter::RunStatistics& statistics) {
  Values metrics = metrics_of_counts(statistics, experiment.scenario.objects.segments() != nullptr);
  metrics[metric::kCouplingFactor] = or_undefined(coupling_factor(experiment, popularity_held(statistics)));
  return metrics;
}

Values metrics_of_counts(const srouter::RunStatistics& statistics, bool is_cut) {
  const srouter::RequestCounts& counts = statistics.requests;
  const std::uint64_t completed = counts.completed();
  const auto quantile_ms = [](const srouter::Histogram& times, double share) {
    const auto time = times.quantile(share);
    return time ? Value(to_milliseconds(*time)) : Value();
  };
  const auto mean_ms = [](__uint128_t nanoseconds, std::uint64_t count) {
    return or_undefined(io::ratio(nanoseconds, count * __uint128_t{1'000'000}));
  };
  // Without segments, each request is a download.
  const srouter::Histogram& download_time = is_cut ? statistics.download_time : statistics.latency;
  const std::uint64_t downloads = download_time.count();
  const auto complement = [](std::optional<double> share) { return share ? Value(1 - *share) : Value(); };
  const __uint128_t footprint =
      __uint128_t{statistics.traffic.response_bytes} * srouter::RequestCounts::kLinkScale;
  // Each request's stretch was rounded down in its twelfth digit.
  auto stretch =
      io::ratio(counts.stretch, __uint128_t{counts.remote} * srouter::RequestCounts::kStretchScale);
  if (stretch) stretch = std::round(*stretch * 1e10) / 1e10;
  std::uint64_t packet_hops = 0;
  std::uint64_t link_bytes = 0;
  for (const srouter::LinkCounts& link : statistics.links) {
    packet_hops += link.delivered;
    link_bytes += link.measured_bytes;
  }
  return {{metric::kRequests, counts.requests},
          {metric::kCompleted, completed},
          {metric::kFailed, counts.failed},
          {metric::kRetries, counts.retries},
          {metric::kHits, counts.hits},
          {metric::kAggregated, counts.aggregated},
          {metric::kOriginRequests, counts.origin_requests},
          {metric::kHitRatio, or_undefined(io::ratio(counts.hits, completed))},
          {metric::kByteHitRatio, or_undefined(io::ratio(counts.hit_bytes, counts.bytes))},
          {metric::kMeanHops, or_undefined(io::ratio(counts.hops, completed))},
          {metric::kMeanDownloadHops, or_undefined(io::ratio(counts.download_hops, completed))},
          {metric::kFootprintReduction, complement(io::ratio(footprint, counts.origin_footprint))},
          {metric::kCouplingFactor, Value()},
          {metric::kMeanLatencyMs, mean_ms(counts.latency_ns, completed)},
          {metric::kP50LatencyMs, quantile_ms(statistics.latency, 0.5)},
          {metric::kP99LatencyMs, quantile_ms(statistics.latency, 0.99)},
          {metric::kPacketHops, packet_hops},
          {metric::kControlBytes, statistics.traffic.control_bytes},
          {metric::kMeasuredControlBytes, statistics.traffic.measured_control_bytes},
          {metric::kLinkBytes, link_bytes},
          {metric::kOriginServed, statistics.origin_served},
          {metric::kRetryHits, counts.retry_hits},
          {metric::kOffPathHits, counts.off_path_hits},
          {metric::kMissRatio, complement(io::ratio(counts.hits, completed))},
          {metric::kByteMissRatio, complement(io::ratio(counts.hit_bytes, counts.bytes))},
          {metric::kPathStretch, or_undefined(stretch)},
          {metric::kRefused, counts.refused},
          {metric::kStaleHits, counts.stale_hits},
          {metric::kDownloads, downloads},
          {metric::kFailedDownloads, is_cut ? counts.downloads_begun - downloads : counts.failed},
          {metric::kMeanDownloadMs, mean_ms(is_cut ? counts.download_ns : counts.latency_ns, downloads)},
          {metric::kP99DownloadMs, quantile_ms(download_time, 0.99)}};
}

std::optional<bool> has_settled(const srouter::Timeline<srouter::RequestInterval>& timeline) {
  constexpr std::uint64_t kLeastRequests = 300;
  auto measured = timeline.intervals();
  std::erase_if(measured, [](const auto& interval) {
    return interval.measured < interval.completed + interval.failed || interval.completed == 0;
  });
  const auto third = [&](auto from) {
    srouter::RequestInterval sum;
    std::for_each_n(from, measured.size() / 3, [&](const auto& interval) { sum += interval; });
    return sum;
  };
  const auto early = third(measured.begin());
  const auto late = third(measured.rbegin());
  if (std::min(early.completed, late.completed) < kLeastRequests || early.hits + late.hits == 0)
    return std::nullopt;
  const double share = *io::ratio(early.hits + late.hits, early.completed + late.completed);
  const double error =
      std::sqrt(share * (1 - share) * (*io::ratio(1, early.completed) + *io::ratio(1, late.completed)));
  // Hits are not independent, so the binomial error is too small: allow four times as much, or a drift of 2%
  // of the hit ratio.
  return std::abs(*io::ratio(early.hits, early.completed) - *io::ratio(late.hits, late.completed)) <=
         std::max(4 * error, 0.02 * share);
}

}  // namespace litebed::results
