#include "jobs/results/metrics.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include "jobs/text/csv_writer.hpp"

namespace litebed::jobs {
namespace {

/// Centers the values. False if they are all the same, rounding aside.
bool center(std::vector<double>& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  if (values.empty() || *most - *least <= 1e-7 * std::abs(*most)) return false;
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  for (double& value : values) value -= mean;
  return true;
}

/// Over the routers that hold something.
std::optional<double> coupling_factor(const Experiment& experiment, const srouter::Tally& tally) {
  if (!needs_betweenness(experiment)) return std::nullopt;
  std::vector<double> centrality;
  std::vector<double> popularity;
  for (const srouter::RouterCounts& router : tally.routers) {
    if (router.objects_held == 0) continue;
    centrality.push_back(experiment.topology->betweenness().values[router.router]);
    popularity.push_back(router.popularity_held / static_cast<double>(router.objects_held));
  }
  if (!center(centrality) || !center(popularity)) return std::nullopt;
  const auto dot = [](const auto& a, const auto& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  return dot(centrality, popularity) / std::sqrt(dot(centrality, centrality) * dot(popularity, popularity));
}

}  // namespace

Json or_null(std::optional<double> number) { return number ? Json(*number) : Json(); }

bool needs_betweenness(const Experiment& experiment) {
  const auto& kinds = experiment.scenario.routers.kinds;
  return experiment.scenario.objects.objects() > 0 &&
         std::any_of(kinds.begin(), kinds.end(), [](const auto& kind) { return !kind.chain.empty(); });
}

Json describe_metrics(const Experiment& experiment, const srouter::Tally& tally) {
  const srouter::RequestCounts& counts = tally.requests;
  const std::uint64_t completed = counts.completed();
  const auto latency_at = [&](double share) {
    const auto latency = tally.latency.quantile(share);
    return latency ? Json(to_milliseconds(*latency)) : Json();
  };
  const auto footprint = ratio(counts.footprint, counts.origin_footprint);
  std::uint64_t packet_hops = 0;
  for (const srouter::LinkCounts& link : tally.links) packet_hops += link.delivered;
  return {{"requests", counts.requests},
          {"completed", completed},
          {"failed", counts.failed},
          {"retries", counts.retries},
          {"hits", counts.hits},
          {"aggregated", counts.aggregated},
          {"origin_requests", counts.origin_requests},
          {"hit_ratio", or_null(ratio(counts.hits, completed))},
          {"byte_hit_ratio", or_null(ratio(counts.hit_bytes, counts.bytes))},
          {"mean_hops", or_null(ratio(counts.hops, completed))},
          {"mean_download_hops", or_null(ratio(counts.download_hops, completed))},
          {"footprint_reduction", footprint ? Json(1 - *footprint) : Json()},
          {"coupling_factor", or_null(coupling_factor(experiment, tally))},
          {"mean_latency_ms", or_null(ratio(counts.latency_ns, completed * __uint128_t{1'000'000}))},
          {"p50_latency_ms", latency_at(0.5)},
          {"p99_latency_ms", latency_at(0.99)},
          {"packet_hops", packet_hops},
          {"control_bytes", tally.control_bytes}};
}

std::vector<Json> describe_figures(const srouter::Scenario& scenario, const srouter::Tally& tally) {
  using Kind = srouter::Figure::Kind;
  std::vector<Json> reports(scenario.applications.size() + 1, Json::object());
  std::map<std::pair<std::uint32_t, std::string>, std::pair<double, double>> sums;
  for (const srouter::Figure& figure : tally.figures) {
    if (figure.kind == Kind::warning) continue;
    Json& value = reports[std::min<std::size_t>(figure.application, reports.size() - 1)][figure.name];
    if (figure.kind == Kind::count) value = (value.is_null() ? 0 : value.get<std::int64_t>()) + figure.count;
    if (figure.kind != Kind::measurement) continue;
    auto& [sum, routers] = sums[{figure.application, figure.name}];
    sum += figure.measurement;
    value = sum / ++routers;
  }
  return reports;
}

}  // namespace litebed::jobs
