#include "models/calculus.hpp"

#include <cmath>
#include <numeric>

#include "models/prediction.hpp"

namespace litebed::models {
namespace {

/// Pushes amounts through the network. `leaving` says how much of an object's amount leaves a cache.
Matrix arriving_at_caches(const CacheNetwork& network, const Matrix& demand,
                          const std::function<double(RouterId, ObjectId, double)>& leaving,
                          Flows* flows = nullptr) {
  Matrix arriving(demand.size(), std::vector<double>(network.objects.objects()));
  propagate(
      network,
      [&](RouterId router, ObjectSpan objects, std::span<const double> amounts, std::span<double> shares) {
        for (std::size_t index = 0; index < objects.size(); ++index) {
          arriving[router][objects[index]] = amounts[index];
          const double left = leaving(router, objects[index], amounts[index]);
          shares[index] = amounts[index] > 0 ? 1 - left / amounts[index] : 0;
        }
      },
      flows, &demand);
  return arriving;
}

/// Each round turns valid bounds into tighter valid ones. So it is safe to stop after any round, even where
/// requests cross a link in both directions.
constexpr int kMaxTightenings = 60;

Flows bound_counts(const CacheNetwork& network, const Matrix& counts) {
  std::vector<double> caps(counts.size(), HUGE_VAL);
  const auto leaving = [&](RouterId router, ObjectId /*object*/, double count) {
    return std::min(count, caps[router]);
  };
  for (int round = 0; round < kMaxTightenings; ++round) {
    const Matrix arriving = arriving_at_caches(network, counts, leaving);
    const std::vector<double> before = caps;
    for (RouterId router = 0; router < caps.size(); ++router) {
      if (network.stores(router))
        caps[router] =
            1 + std::floor(miss_sets(arriving[router], network.caches[router]->capacity.amount) + 1e-6);
    }
    if (caps == before) break;
  }
  Flows flows(network);
  arriving_at_caches(network, counts, leaving, &flows);
  return flows;
}

/// An object whose rate is above the cap of Theorem 17 leaves with that cap. The bursts of all the others can
/// fill the rest of its miss sets, and its first miss needs none.
void bound_envelopes(const CacheNetwork& network, const Envelopes& envelopes, Prediction& prediction) {
  struct Cap {
    double rho = HUGE_VAL;
    double sigma = 0;
  };
  std::vector<Cap> caps(network.graph.routers());
  Matrix rho;
  Matrix sigma;
  const auto is_capped = [&](RouterId router, ObjectId object) {
    return rho[router][object] > caps[router].rho * (1 + 1e-9);
  };
  for (int round = 1;; ++round) {
    rho = arriving_at_caches(network, envelopes.rho, [&](RouterId router, ObjectId /*object*/, double rate) {
      return rate > caps[router].rho * (1 + 1e-9) ? caps[router].rho : rate;
    });
    sigma = arriving_at_caches(network, envelopes.sigma, [&](RouterId router, ObjectId object, double burst) {
      return is_capped(router, object) ? caps[router].sigma : burst;
    });
    bool tightened = false;
    for (RouterId router = 0; router < caps.size(); ++router) {
      if (!network.stores(router)) continue;
      const std::uint64_t capacity = network.caches[router]->capacity.amount;
      const double cap = miss_sets(rho[router], capacity);
      if (cap >= caps[router].rho * (1 - 1e-4)) continue;
      tightened = true;
      caps[router] = {cap, 0};
      double places = static_cast<double>(capacity) + 1;
      for (ObjectId object = 0; object < rho[router].size(); ++object)
        is_capped(router, object) ? --places : caps[router].sigma += sigma[router][object];
      caps[router].sigma = 1 + caps[router].sigma / std::max(1.0, places);
    }
    if (!tightened || round == kMaxTightenings) break;
  }
  for (RouterId router = 0; router < caps.size(); ++router) {
    for (ObjectId object = 0; network.stores(router) && object < rho[router].size(); ++object) {
      if (sigma[router][object] == 0) continue;
      const Cap leaving =
          is_capped(router, object) ? caps[router] : Cap{rho[router][object], sigma[router][object]};
      for (const auto& [name, value] : {std::pair{"rho_in", rho[router][object]},
                                        {"sigma_in", sigma[router][object]},
                                        {"rho_out", leaving.rho},
                                        {"sigma_out", leaving.sigma}})
        prediction.object_figures.push_back({router, object, name, value});
    }
    if (network.stores(router)) prediction.router_figures["miss_rate_cap_per_s"][router] = caps[router].rho;
  }
}

}  // namespace

// Computes the algorithm's result directly: the few most frequent objects are in every set, and the others
// share the remaining places.
double miss_sets(std::vector<double> requests, std::uint64_t capacity) {
  if (requests.size() <= capacity) return 0;
  std::sort(requests.begin(), requests.end());
  double rest =
      std::accumulate(requests.begin(), requests.end() - static_cast<std::ptrdiff_t>(capacity), 0.0);
  double sets = rest;
  for (std::size_t places = 2; places <= capacity + 1; ++places) {
    rest += requests[requests.size() - capacity + places - 2];
    sets = std::min(sets, rest / static_cast<double>(places));
  }
  return sets;
}

std::vector<ObjectId> worst_order(const std::vector<double>& counts, std::uint64_t capacity) {
  const auto full_sets = static_cast<std::size_t>(miss_sets(counts, capacity) + 1e-6);
  std::vector<ObjectId> objects(counts.size());
  std::iota(objects.begin(), objects.end(), 0);
  std::stable_sort(objects.begin(), objects.end(),
                   [&](ObjectId a, ObjectId b) { return counts[a] > counts[b]; });
  // An extra set takes the remaining requests of the most frequent objects. The first request for each of
  // them misses.
  std::vector<std::vector<ObjectId>> sets(full_sets + 1);
  std::size_t next = 0;
  for (const ObjectId object : objects) {
    const auto count = static_cast<std::size_t>(counts[object]);
    for (std::size_t dealt = 0; dealt < count; ++dealt)
      sets[dealt < full_sets ? next++ % full_sets : full_sets].push_back(object);
  }
  std::vector<ObjectId> order;
  for (const auto& set : sets) order.insert(order.end(), set.begin(), set.end());
  return order;
}

Envelopes measure_envelopes(const CacheNetwork& network) {
  Matrix counts(network.graph.routers());
  Time first = kNever;
  Time last{};
  for_each_request(network, [&](const srouter::Request& request, bool measured) {
    if (!measured) return;
    counts[request.client].resize(network.objects.objects());
    ++counts[request.client][request.object];
    first = std::min(first, request.time);
    last = request.time;
  });
  if (first == kNever) throw UnsupportedJob("requests: none is measured before the job's duration");
  Envelopes envelopes{counts, counts, counts};
  for (std::size_t router = 0; router < counts.size(); ++router) {
    for (double& rate : envelopes.rho[router]) rate = last > first ? rate / to_seconds(last - first) : 0;
    std::fill(envelopes.sigma[router].begin(), envelopes.sigma[router].end(), 0);
  }
  // The least sigma is the highest level of a bucket that each request fills by 1, and that drains at rho.
  Matrix level = envelopes.sigma;
  Matrix filled_at = envelopes.sigma;
  for_each_request(network, [&](const srouter::Request& request, bool measured) {
    if (!measured) return;
    const auto [time, client, object] = request;
    const double idle = to_seconds(time) - std::exchange(filled_at[client][object], to_seconds(time));
    level[client][object] = 1 + std::max(0.0, level[client][object] - envelopes.rho[client][object] * idle);
    envelopes.sigma[client][object] = std::max(envelopes.sigma[client][object], level[client][object]);
  });
  return envelopes;
}

void expect_calculus(const CacheNetwork& network) {
  network.expect_ideal_network();
  network.expect_no_search();
  network.expect_at_most(5e6);
  const srouter::Scenario& scenario = network.experiment.scenario;
  if (scenario.routing.multipath)
    throw UnsupportedJob("routing.multipath: the bounds need one path for each request");
  if (scenario.workload->mean_service > Time::zero())
    throw UnsupportedJob("content.service_rate: the bounds need downloads that take no time");
  for (srouter::LinkId link = 0; link < network.graph.links(); ++link) {
    if (scenario.links[link].delay > Time::zero() || scenario.links[link].bandwidth.limited())
      throw UnsupportedJob(
          "links: the bounds need downloads that take no time, so no delay and no bandwidth");
  }
  for (RouterId router = 0; router < network.graph.routers(); ++router) {
    const auto& cache = network.caches[router];
    if (network.stores(router) &&
        (cache->policy != "lru" || cache->admit_probability != 1 || cache->capacity.in_bytes))
      throw_unsupported(cache->entry, "the bounds are for LRU caches of equal objects that admit all");
  }
}

Prediction predict_worst_case(const CacheNetwork& network) {
  expect_calculus(network);
  const Envelopes envelopes = measure_envelopes(network);
  Prediction prediction{"calculus",
                        bound_counts(network, envelopes.counts),
                        {"the run's own requests come in the worst order for every cache: no run has more "
                         "lookups, misses or hops, or a lower hit ratio"}};
  prediction.counts = true;
  bound_envelopes(network, envelopes, prediction);
  return prediction;
}

}  // namespace litebed::models
