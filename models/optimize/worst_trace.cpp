// The goal `worst-trace`: the order of the job's requests that causes the most misses at one LRU cache.
//
// 1. Count the measured requests for each object.
// 2. Arrange them in miss sets with worst_order() (see calculus.hpp).
// 3. Write that order as a trace, and a job that replays it. Its misses equal the calculus's bound.
#include "io/text/csv_writer.hpp"
#include "models/calculus.hpp"
#include "models/optimize/goals.hpp"

namespace litebed::models {

Json optimize_worst_trace(OutputJob& output, GoalOptions& options) {
  options.refuse_rest();
  const CacheNetwork& network = output.network();
  expect_calculus(network);
  const std::vector<RouterId>& clients = network.experiment.scenario.workload->clients;
  const RouterId router = clients.front();
  for (RouterId other = 0; other < network.graph.routers(); ++other) {
    if (clients.size() > 1 || network.stores(other) != (other == router) ||
        (other == router && !network.caches[router]->initial.empty()))
      throw UnsupportedJob(
          "the worst order is for one cache that starts empty, on the router of the only client");
  }
  const std::vector<double> counts = measure_envelopes(network).counts[router];
  const std::uint64_t capacity = network.caches[router]->capacity.amount;
  const std::vector<ObjectId> order = worst_order(counts, capacity);
  io::CsvWriter csv(output.folder() / "worst.csv", {"object", "size"});
  for (const ObjectId object : order)
    csv.text(network.objects.name(object)).count(network.objects.size(object).count).end_row();
  csv.finish();
  output.document["content"] = {{"origins", output.document["content"]["origins"]}};
  output.document["requests"] = {{"trace", "worst.csv"}, {"clients", Json::array({output.vid(router)})}};
  output.document["clock"] = "virtual";
  output.document.erase("duration");
  const double sets = std::floor(miss_sets(counts, capacity) + 1e-6);
  double misses = 0;
  for (const double count : counts) misses += std::min(count, sets + 1);
  return Json::array(
      {{{"requests", order.size()}, {"miss_sets", std::llround(sets)}, {"misses", std::llround(misses)}}});
}

}  // namespace litebed::models
