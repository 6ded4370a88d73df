// The goal `bow`, after the paper's "black or white" (BoW) sizing: only the routers near a root get a cache.
// Source: B. Jin et al., "On the Delay Scaling Laws of Cache Networks", 5.
//
// 1. Add up the capacity of all caches, and group the routers into layers by their distance from the root.
// 2. For each number of layers, divide that total among the routers of those layers, and predict the mean
//    hops.
// 3. Write the job with the number of layers that has the fewest.
#include "jobs/topology/shape.hpp"
#include "models/optimize/goals.hpp"
#include "models/prediction.hpp"
#include "results/format/metric_names.hpp"

namespace litebed::models {

Json optimize_bow(OutputJob& output, GoalOptions& options) {
  options.refuse_rest();
  const CacheNetwork& network = output.network();
  std::uint64_t total = 0;
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    if (!network.caches[router] || network.caches[router]->capacity.in_bytes ||
        network.experiment.chains.kind_of[router] != network.experiment.chains.kind_of[0])
      throw UnsupportedJob(
          "routers: the cut is for one chain with a cache of equal objects at all routers, whose room it "
          "shares out anew");
    total += std::min<std::uint64_t>(network.caches[router]->capacity.amount, std::uint64_t{1} << 32);
  }
  // A budget may name its root.
  const Setting capacity = network.caches[0]->entry["capacity"];
  const auto named = capacity.is_object() ? capacity.find("root") : std::nullopt;
  const RouterId root =
      named ? network.experiment.topology->find(named->name()) : jobs::middle_of(network.graph);
  const std::vector<std::uint32_t> depths = jobs::links_from(network.graph, root);
  const Json others = output.routers_without_chains();
  const auto cut_at = [&](std::size_t layers) {
    Json chain = output.chain_of(0);
    for (Json& entry : chain) {
      if (entry["use"] == "cache")
        entry["capacity"] = {{"total", total}, {"by", "bow"}, {"layers", layers}, {"root", output.vid(root)}};
    }
    output.document["routers"] = others;
    output.document["routers"].push_back({{"select", "all"}, {"chain", chain}});
  };
  Json rows = Json::array();
  std::size_t best = 0;
  for (std::size_t layers = 1; layers <= 1 + *std::max_element(depths.begin(), depths.end()); ++layers) {
    cut_at(layers);
    const auto job = output.save();
    const auto experiment = job->prepare(0);
    const CacheNetwork cut(*experiment);
    const results::Values metrics = predicted_metrics(cut, predict(cut));
    const Json mean_hops = io::or_null(results::number_of(metrics.get(results::metric::kMeanHops)));
    rows.push_back({{"layers", layers},
                    {"mean_hops", mean_hops},
                    {"hit_ratio", io::or_null(results::number_of(metrics.get(results::metric::kHitRatio)))},
                    {"best", false}});
    if (mean_hops < rows[best]["mean_hops"]) best = layers - 1;
  }
  rows[best]["best"] = true;
  cut_at(best + 1);
  return rows;
}

}  // namespace litebed::models
