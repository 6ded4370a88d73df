// Splits a-NET's error into three causes.
// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", 2.6.
//
// 1. Read each cache's lookups for each object, and its hits, from a run with the `arrivals` handler.
// 2. Find four miss probabilities for the cache: the measured one; that of a simulated single cache with the
//    same rates in independent order; that of the single-cache approximation at those rates; and a-NET's.
// 3. The ratio of each to the next is the error from dependent requests, from the approximation, and from the
//    propagation of wrong rates.
// 4. Report each ratio by router, and its geometric mean over the caches.
#include <list>
#include <numeric>

#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
#include "jobs/spec/scope.hpp"
#include "jobs/workload/popularity.hpp"
#include "models/prediction.hpp"
#include "models/single_cache.hpp"
#include "results/format/csv_rows.hpp"

namespace litebed::models {
namespace {

/// The miss ratio of a single cache that gets independent requests in these proportions.
double simulate_alone(const CacheSettings& cache, const std::vector<double>& lookups, Random random) {
  const std::uint64_t warmup = 20 * cache.capacity.amount + 10'000;
  constexpr std::uint64_t kMeasured = 200'000;
  const jobs::Popularity popularity(lookups);
  const bool renews = cache.policy == "lru";
  const bool draws = cache.policy == "random";
  std::list<ObjectId> order;
  std::vector<ObjectId> slots;
  std::vector<std::optional<std::list<ObjectId>::iterator>> places(lookups.size());
  double misses = 0;
  for (std::uint64_t request = 0; request < warmup + kMeasured; ++request) {
    const ObjectId object = popularity.draw(random);
    if (places[object]) {
      if (renews) order.splice(order.end(), order, *places[object]);
      continue;
    }
    misses += request >= warmup ? 1 : 0;
    if (!random.chance(*cache.admit_probability)) continue;
    if (order.size() == cache.capacity.amount) {
      const ObjectId victim =
          draws ? std::exchange(slots[random.below(slots.size())], object) : order.front();
      order.erase(*std::exchange(places[victim], std::nullopt));
    } else {
      slots.push_back(object);
    }
    places[object] = order.insert(order.end(), object);
  }
  return misses / kMeasured;
}

}  // namespace

void split_error(const CacheNetwork& network, const Path& measured_run, Prediction& prediction) {
  if (prediction.model != "a-net" && prediction.model != "dan-towsley")
    throw UnsupportedJob("only the error of a-net and dan-towsley can be split, and the model is " +
                         prediction.model);
  network.expect_at_most(2e7);
  Matrix lookups(network.graph.routers());
  std::vector<double> hits(lookups.size());
  const Path file = measured_run / "router_objects.csv";
  results::read_rows(file, {"router", "object", "figure", "value"}, [&](const auto& cells) {
    const Setting name(std::string(cells[0]), file);
    const RouterId router = network.experiment.scope->router(name);
    const double value = io::parse_number(cells[3]).value_or(0);
    if (cells[2] == "hits") hits[router] += value;
    if (cells[2] != "lookups") return;
    lookups[router].resize(network.objects.objects());
    lookups[router][network.experiment.scope->object(std::string(cells[1]), name)] = value;
  });
  // Each is a ratio of two miss probabilities, and the first is the product of the others.
  constexpr std::array kCauses{"error.total", "error.dependence", "error.single_cache", "error.propagation"};
  for (RouterId router = 0; router < lookups.size(); ++router) {
    if (lookups[router].empty() || !network.stores(router)) continue;
    const CacheSettings& cache = *network.caches[router];
    if (cache.policy == "ttl" || cache.policy == "static" || cache.capacity.in_bytes)
      throw_unsupported(cache.entry,
                        "the error is split only for LRU, FIFO and random caches of equal objects");
    const double all = std::accumulate(lookups[router].begin(), lookups[router].end(), 0.0);
    const std::vector<double> held =
        single_cache_occupancy(network, router, lookups[router], prediction.model == "dan-towsley");
    const double measured = 1 - hits[router] / all;
    const double simulated = simulate_alone(
        cache, lookups[router], Random(network.experiment.scenario.seed, router, "quasi-simulation"));
    const double approximated =
        1 - std::inner_product(held.begin(), held.end(), lookups[router].begin(), 0.0) / all;
    const double predicted =
        1 - prediction.flows.routers[router].hits / prediction.flows.routers[router].lookups;
    if (!(std::min({measured, simulated, approximated}) > 1e-9 && predicted > 1e-9)) continue;
    const std::array ratios{measured / predicted, measured / simulated, simulated / approximated,
                            approximated / predicted};
    for (std::size_t cause = 0; cause < kCauses.size(); ++cause)
      prediction.router_figures[kCauses[cause]][router] = ratios[cause];
  }
  if (!prediction.router_figures.contains(kCauses[0]))
    throw UnsupportedJob(
        measured_run.string() +
        " has no arrival rates of a cache that misses; run the job with {\"use\": \"arrivals\"} "
        "after its caches");
  for (const char* cause : kCauses) {
    double logarithms = 0;
    for (const auto& [router, value] : prediction.router_figures[cause]) logarithms += std::log(value);
    prediction.figures[cause] =
        std::exp(logarithms / static_cast<double>(prediction.router_figures[cause].size()));
  }
}

}  // namespace litebed::models
