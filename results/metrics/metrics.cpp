#include "results/metrics/metrics.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include "io/text/csv_writer.hpp"

namespace litebed::results {
namespace {

/// Centers the values. False if they are all the same, rounding aside.
bool center(std::vector<double>& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  if (values.empty() || *most - *least <= 1e-7 * std::abs(*most)) return false;
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  for (double& value : values) value -= mean;
  return true;
}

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

Json describe_metrics(const jobs::Experiment& experiment, const srouter::RunStatistics& statistics) {
  const srouter::RequestCounts& counts = statistics.requests;
  const std::uint64_t completed = counts.completed();
  const auto latency_at = [&](double share) {
    const auto latency = statistics.latency.quantile(share);
    return latency ? Json(to_milliseconds(*latency)) : Json();
  };
  const auto complement = [](std::optional<double> share) { return share ? Json(1 - *share) : Json(); };
  const __uint128_t footprint =
      __uint128_t{statistics.traffic.response_bytes} * srouter::RequestCounts::kLinkParts;
  // Each request's stretch was rounded down in its twelfth digit.
  auto stretch =
      io::ratio(counts.stretch, __uint128_t{counts.remote} * srouter::RequestCounts::kStretchParts);
  if (stretch) stretch = std::round(*stretch * 1e10) / 1e10;
  std::uint64_t packet_hops = 0;
  std::uint64_t link_bytes = 0;
  for (const srouter::LinkCounts& link : statistics.links) {
    packet_hops += link.delivered;
    link_bytes += link.measured_bytes;
  }
  return {{"requests", counts.requests},
          {"completed", completed},
          {"failed", counts.failed},
          {"retries", counts.retries},
          {"hits", counts.hits},
          {"aggregated", counts.aggregated},
          {"origin_requests", counts.origin_requests},
          {"hit_ratio", io::or_null(io::ratio(counts.hits, completed))},
          {"byte_hit_ratio", io::or_null(io::ratio(counts.hit_bytes, counts.bytes))},
          {"mean_hops", io::or_null(io::ratio(counts.hops, completed))},
          {"mean_download_hops", io::or_null(io::ratio(counts.download_hops, completed))},
          {"footprint_reduction", complement(io::ratio(footprint, counts.origin_footprint))},
          {"coupling_factor", io::or_null(coupling_factor(experiment, popularity_held(statistics)))},
          {"mean_latency_ms", io::or_null(io::ratio(counts.latency_ns, completed * __uint128_t{1'000'000}))},
          {"p50_latency_ms", latency_at(0.5)},
          {"p99_latency_ms", latency_at(0.99)},
          {"packet_hops", packet_hops},
          {"control_bytes", statistics.traffic.control_bytes},
          {"measured_control_bytes", statistics.traffic.measured_control_bytes},
          {"link_bytes", link_bytes},
          {"origin_served", statistics.origin_served},
          {"retry_hits", counts.retry_hits},
          {"off_path_hits", counts.off_path_hits},
          {"miss_ratio", complement(io::ratio(counts.hits, completed))},
          {"byte_miss_ratio", complement(io::ratio(counts.hit_bytes, counts.bytes))},
          {"path_stretch", io::or_null(stretch)}};
}

Json has_settled(const srouter::Timeline<srouter::RequestInterval>& timeline) {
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
    return nullptr;
  const double share = *io::ratio(early.hits + late.hits, early.completed + late.completed);
  const double error =
      std::sqrt(share * (1 - share) * (*io::ratio(1, early.completed) + *io::ratio(1, late.completed)));
  // Hits are not independent, so the binomial error is too small. A drift of 2% is let pass.
  return std::abs(*io::ratio(early.hits, early.completed) - *io::ratio(late.hits, late.completed)) <=
         std::max(4 * error, 0.02 * share);
}

std::vector<Json> describe_figures(const srouter::Scenario& scenario,
                                   const srouter::RunStatistics& statistics) {
  using Kind = srouter::Figure::Kind;
  std::vector<Json> reports(scenario.applications.size() + 1, Json::object());
  std::map<std::pair<std::uint32_t, std::string>, std::pair<double, double>> sums;
  for (const srouter::Figure& figure : statistics.figures) {
    if (figure.kind == Kind::warning || figure.kind == Kind::for_object) continue;
    Json& value = reports[std::min<std::size_t>(figure.application, reports.size() - 1)][figure.name];
    if (figure.kind == Kind::count) value = (value.is_null() ? 0 : value.get<std::int64_t>()) + figure.count;
    if (figure.kind == Kind::peak && (value.is_null() || value < figure.measurement))
      value = figure.measurement;
    if (figure.kind != Kind::measurement && figure.kind != Kind::addend) continue;
    auto& [sum, weight] = sums[{figure.application, figure.name}];
    sum += figure.measurement * figure.weight;
    if (figure.kind == Kind::measurement) weight += figure.weight;
    if (weight > 0) value = sum / weight;
  }
  return reports;
}

}  // namespace litebed::results
