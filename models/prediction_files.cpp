// From flows to metrics and tables.
#include <cmath>

#include "io/text/csv_writer.hpp"
#include "models/prediction.hpp"
#include "results/format/json_codec.hpp"
#include "results/format/metric_names.hpp"
#include "results/metrics/metrics.hpp"
#include "results/run/run_tables.hpp"

namespace litebed::models {
namespace {

using io::CsvWriter;
using io::ratio;
using results::or_undefined;
using results::Value;

/// How many requests a run would measure.
double measured_requests(const CacheNetwork& network, const Prediction& prediction) {
  if (prediction.counts) return prediction.flows.requests();
  return std::max(0.0, std::round(network.experiment.forecast.requests) -
                           static_cast<double>(network.experiment.scenario.workload->warmup));
}

void write_predicted_routers(const Path& file, const CacheNetwork& network, const Prediction& prediction,
                             double scale) {
  std::vector<std::string> header{"router", "lookups", "hits", "hit_ratio", "objects_held", "degree"};
  for (const auto& [name, values] : prediction.router_figures) header.push_back("figures." + name);
  const results::LabelColumns labels(*network.experiment.topology);
  CsvWriter csv(file, labels.added_to(header, {"label"}));
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    const Flows::AtRouter& at = prediction.flows.routers[router];
    csv.text(network.graph.vid(router))
        .number(scale * at.lookups)
        .number(scale * at.hits)
        .number(ratio(at.hits, at.lookups));
    csv.number(prediction.counts ? std::nullopt : std::optional(at.held)).count(network.graph.degree(router));
    for (const auto& [name, values] : prediction.router_figures)
      csv.number(values.contains(router) ? std::optional(values.at(router)) : std::nullopt);
    labels.end_row(csv, {router});
  }
  csv.finish();
}

void write_predicted_links(const Path& file, const CacheNetwork& network, const Prediction& prediction,
                           double measured_scale) {
  // A run's `sent` and `carried_bytes` count the warm-up too.
  const double scale =
      prediction.counts ? measured_scale : network.experiment.forecast.requests / prediction.flows.requests();
  const results::LabelColumns labels(*network.experiment.topology);
  CsvWriter csv(file, labels.added_to({"from", "to", "sent", "carried_bytes", "measured_bytes"},
                                      {"from_label", "to_label"}));
  const auto request_size = static_cast<double>(network.experiment.scenario.workload->request_size.count);
  for (srouter::LinkId link = 0; link < network.graph.links(); ++link) {
    const Flows::OnLink& there = prediction.flows.links[link];
    const Flows::OnLink& back = prediction.flows.links[srouter::reverse(link)];
    csv.text(network.graph.vid(network.graph.from(link))).text(network.graph.vid(network.graph.to(link)));
    const double bytes = there.requests * request_size + back.bytes;
    csv.number(scale * (there.requests + back.requests)).number(scale * bytes).number(measured_scale * bytes);
    labels.end_row(csv, {network.graph.from(link), network.graph.to(link)});
  }
  csv.finish();
}

void write_predicted_objects(const Path& file, const CacheNetwork& network, const Flows& flows,
                             double scale) {
  const results::LabelColumns labels(*network.experiment.topology);
  CsvWriter csv(file,
                labels.added_to({"object", "requests", "hits", "size_bytes", "origin", "mean_hops", "rank"},
                                {"origin_label"}));
  const std::vector<std::uint32_t> ranks = results::popularity_ranks(network.objects);
  for (ObjectId object = 0; object < flows.objects.size(); ++object) {
    const auto [requests, hits, hops] = flows.objects[object];
    if (requests == 0) continue;
    csv.text(network.objects.name(object))
        .number(scale * requests)
        .number(scale * hits)
        .count(network.objects.size(object).count);
    const RouterId origin = network.objects.origin(object);
    csv.text(network.graph.vid(origin)).number(hops / requests).count(ranks[object]);
    labels.end_row(csv, {origin});
  }
  csv.finish();
}

}  // namespace

// An origin is an M/M/1 or M/D/1 queue.
double outstanding_requests(const CacheNetwork& network, const Prediction& prediction) {
  const srouter::Scenario& scenario = network.experiment.scenario;
  double sum = prediction.searching.value_or(0);
  for (srouter::LinkId link = 0; link < network.graph.links(); ++link) {
    const auto [requests, bytes] = prediction.flows.links[link];
    const srouter::LinkSettings& there = scenario.links[link];
    const srouter::LinkSettings& back = scenario.links[srouter::reverse(link)];
    sum += requests * to_seconds(there.delay + back.delay);
    if (there.bandwidth.limited())
      sum += requests * scenario.workload->request_size.bits() / there.bandwidth.rate.bits_per_second;
    if (back.bandwidth.limited()) sum += 8 * bytes / back.bandwidth.rate.bits_per_second;
  }
  for (const Origin& origin : network.origins) {
    const double load = prediction.flows.at_origin(origin) * to_seconds(scenario.workload->mean_service);
    sum += load + load * load / (1 - load) / (scenario.workload->constant_service ? 2 : 1);
  }
  return sum;
}

results::Values predicted_metrics(const CacheNetwork& network, const Prediction& prediction) {
  namespace metric = results::metric;
  const Flows& flows = prediction.flows;
  Flows::OfObject all;
  double bytes = 0;
  double hit_bytes = 0;
  for (ObjectId object = 0; object < flows.objects.size(); ++object) {
    const auto [requests, hits, hops] = flows.objects[object];
    all = {all.requests + requests, all.hits + hits, all.hops + hops};
    bytes += requests * network.size(object);
    hit_bytes += hits * network.size(object);
  }
  double footprint = 0;
  for (const Flows::OnLink& link : flows.links) footprint += link.bytes;
  std::map<RouterId, double> popularity;
  for (RouterId router = 0; router < flows.routers.size() && !prediction.counts; ++router) {
    if (flows.routers[router].held > 0)
      popularity[router] = flows.routers[router].popularity_held / flows.routers[router].held;
  }
  const double requests = measured_requests(network, prediction);
  const double hits = requests * all.hits / all.requests;
  const bool retraced = !prediction.searching;
  const auto request_size = static_cast<double>(network.experiment.scenario.workload->request_size.count);
  const double link_bytes = (footprint + all.hops * request_size) * requests / all.requests;
  const Value mean_latency =
      prediction.counts ? Value() : Value(1000 * outstanding_requests(network, prediction) / all.requests);
  return {{metric::kRequests, std::llround(requests)},
          {metric::kCompleted, std::llround(requests)},
          {metric::kFailed, 0},
          {metric::kRetries, 0},
          {metric::kHits, hits},
          {metric::kAggregated, 0},
          {metric::kOriginRequests, requests - hits},
          {metric::kHitRatio, all.hits / all.requests},
          {metric::kByteHitRatio, or_undefined(ratio(hit_bytes, bytes))},
          {metric::kMeanHops, all.hops / all.requests},
          {metric::kMeanDownloadHops, retraced ? Value(all.hops / all.requests) : Value()},
          {metric::kFootprintReduction,
           retraced && flows.origin_footprint > 0 ? Value(1 - footprint / flows.origin_footprint) : Value()},
          {metric::kCouplingFactor, or_undefined(results::coupling_factor(network.experiment, popularity))},
          {metric::kMeanLatencyMs, mean_latency},
          {metric::kP50LatencyMs, Value()},
          {metric::kP99LatencyMs, Value()},
          {metric::kPacketHops, Value()},
          {metric::kControlBytes, 0},
          {metric::kMeasuredControlBytes, 0},
          {metric::kLinkBytes, retraced ? Value(link_bytes) : Value()},
          {metric::kOriginServed, requests - hits},
          {metric::kRetryHits, 0},
          {metric::kOffPathHits, retraced ? Value(0) : Value()},
          {metric::kMissRatio, 1 - all.hits / all.requests},
          {metric::kByteMissRatio, bytes > 0 ? Value(1 - hit_bytes / bytes) : Value()},
          {metric::kPathStretch, Value()},
          {metric::kRefused, 0},
          {metric::kStaleHits, 0},
          {metric::kDownloads, std::llround(requests)},
          {metric::kFailedDownloads, 0},
          {metric::kMeanDownloadMs, mean_latency},
          {metric::kP99DownloadMs, Value()}};
}

void write_prediction(const Path& run_folder, const CacheNetwork& network, const Prediction& prediction,
                      Time took) {
  const double scale = measured_requests(network, prediction) / prediction.flows.requests();
  write_predicted_routers(run_folder / "routers.csv", network, prediction, scale);
  if (!prediction.searching) write_predicted_links(run_folder / "links.csv", network, prediction, scale);
  write_predicted_objects(run_folder / "objects.csv", network, prediction.flows, scale);
  if (!prediction.object_figures.empty()) {
    const results::LabelColumns labels(*network.experiment.topology);
    CsvWriter csv(run_folder / "router_objects.csv",
                  labels.added_to(results::kRouterObjectColumns, {"label"}));
    for (const auto& [router, object, name, value] : prediction.object_figures) {
      csv.text(network.graph.vid(router)).text(network.objects.name(object)).text(name).number(value);
      labels.end_row(csv, {router});
    }
    csv.finish();
  }
  results::RunResult result{
      .model = prediction.model,
      .assumptions = prediction.assumptions,
      .metrics = predicted_metrics(network, prediction),
      .measured_counters = results::Values(),
      .figures = results::Values(network.experiment.figures.begin(), network.experiment.figures.end()),
      .timing = {to_seconds(network.experiment.preparation), to_seconds(took)},
      .warnings = network.experiment.warnings};
  for (const auto& [name, value] : prediction.figures) (*result.figures)[name] = or_undefined(value);
  result.warnings.insert(result.warnings.end(), prediction.warnings.begin(), prediction.warnings.end());
  results::write_run_result(run_folder, result);
}

}  // namespace litebed::models
