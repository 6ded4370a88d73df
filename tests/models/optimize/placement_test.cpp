// Each optimizer beside brute force, and the job that it writes beside what it promised.
#include <cmath>
#include <numeric>

#include "models/model_results.hpp"
#include "models/optimize/allocation.hpp"
#include "models/optimize/local_search.hpp"

namespace litebed::test {
namespace {

/// A line of routers that each hold one object. The origin is on router 0, and every router has a client.
struct TinyLine {
  int routers;
  std::vector<double> weights{};

  static TinyLine drawn() {
    TinyLine line{pick(2, 4)};
    for (int object = pick(3, 4); object > 0; --object) line.weights.push_back(pick(5, 9));
    return line;
  }

  [[nodiscard]] Json job() const {
    Json job = cached(line_job(routers), R"({"capacity": 1})", R"({"content": {"objects": null}})");
    job["content"]["popularity"] = {{"list", weights}};
    return job;
  }

  /// `held` has an object for each router, or -1.
  void for_each_placement(const std::function<void(const std::vector<int>& held)>& visit) const {
    const int choices = static_cast<int>(weights.size()) + 1;
    for (int code = 0; code < std::pow(choices, routers); ++code) {
      std::vector<int> held;
      for (int rest = code; std::ssize(held) < routers; rest /= choices) held.push_back(rest % choices - 1);
      visit(held);
    }
  }

  /// The mean over the objects of what the best copy is worth.
  [[nodiscard]] double worth(const std::vector<int>& held,
                             const std::function<double(int cache)>& value_of) const {
    std::vector<double> best(weights.size());
    for (std::size_t cache = 0; cache < held.size(); ++cache) {
      if (const auto object = static_cast<std::size_t>(held[cache]); held[cache] >= 0)
        best[object] = std::max(best[object], value_of(static_cast<int>(cache)));
    }
    return std::inner_product(best.begin(), best.end(), weights.begin(), 0.0) /
           std::accumulate(weights.begin(), weights.end(), 0.0);
  }
};

TEST(OptimalPlacement, SavesAsManyLinksAsBruteForce) {
  check_property(60, [] {
    const TinyLine line = TinyLine::drawn();
    const int copies = pick(1, 3);
    const int radius = pick(0, 2);
    constexpr int kOriginCost = 2;
    double best = 0;
    line.for_each_placement([&](const std::vector<int>& held) {
      for (const int object : held) {
        if (object >= 0 && std::count(held.begin(), held.end(), object) > copies) return;
      }
      double sum = 0;
      for (int client = 0; client < line.routers; ++client)
        sum += line.worth(held, [&](int cache) {
          return cache <= client + radius ? client + kOriginCost - std::abs(cache - client) : 0;
        });
      best = std::max(best, sum / line.routers);
    });
    const Json row =
        optimized("placement", line.job(),
                  Json{{"copies", copies}, {"radius", radius}, {"origin-cost", kOriginCost}}.dump())
            .findings[0];
    const double saved = row["footprint_reduction"].get<double>() * (line.routers - 1) / 2 +
                         row["byte_hit_ratio"].get<double>() * kOriginCost;
    RC_ASSERT(std::abs(saved - best) < 1e-3);
    RC_ASSERT(row["gap"].get<double>() < 1e-3);
  });
}

TEST(LocalSearch, LiesBelowTheOptimumAndItsBoundAbove) {
  check_property(40, [] {
    const TinyLine line = TinyLine::drawn();
    LoadedJob loaded(line.job());
    const auto experiment = loaded->prepare(0);
    const models::CacheNetwork network(*experiment);
    const models::PlacementProblem problem(network, 2, false,
                                           [](double links, double) { return 1 / (links + 1); });
    double best = 0;
    line.for_each_placement([&](const std::vector<int>& held) {
      models::CachePlacement placement;
      for (const int object : held)
        placement.push_back(object < 0 ? std::set<ObjectId>{} : std::set{static_cast<ObjectId>(object)});
      best = std::max(best, problem.utility(placement));
    });
    const models::LocalSearch search(problem, 9);
    const models::CachePlacement found = search.improved(models::CachePlacement(network.graph.routers()),
                                                         models::LocalSearch::Clock::time_point::max());
    RC_ASSERT(problem.utility(found) <= best + 1e-9);
    RC_ASSERT(problem.utility(found) >= 0.8 * best);
    RC_ASSERT(search.bound(found) >= best - 1e-9);
  });
}

TEST(OptimalPlacement, IsFoundForANetworkThatIsTooLargeForTheSolver) {
  const Json job = cached(line_job(50), R"({"capacity": 2})", R"({"content": {"objects": 200}})");
  const Json found = optimized("placement", job).findings[0];
  EXPECT_GT(found["hit_ratio"], 0.6);
  EXPECT_LT(found["gap"], 0.4);
}

TEST(OptimalPlacement, TradesHitsForFootprintAndItsJobMeasuresTheSame) {
  const Json job = cached(tree_job(3), R"({"capacity": 2})",
                          R"({"content": {"objects": 20}, "requests": {"clients": "leaves"}})");
  const Json rows = optimized("placement", job, R"({"copies": [1, 7], "radius": [0, 4]})").findings;
  EXPECT_GT(rows[2]["byte_hit_ratio"], rows[1]["byte_hit_ratio"]);
  EXPECT_GT(rows[1]["footprint_reduction"], rows[2]["footprint_reduction"]);
  EXPECT_EQ(rows[0]["frontier"], false);
  EXPECT_EQ(rows[1]["frontier"], true);

  const Optimum optimum = optimized("placement", job, R"({"copies": 2, "radius": 1})");
  const Result measured = run(optimum.job);
  for (const char* metric : {"byte_hit_ratio", "footprint_reduction", "coupling_factor"})
    EXPECT_NEAR(measured.metric(metric), optimum.findings[0][metric], 2 * kNoise) << metric;
}

TEST(OptimalPlacement, TheDynamicOneComesCloseToTheStaticOne) {
  const Json job = cached(
      tree_job(2), R"({"capacity": 2})",
      R"({"content": {"objects": 8}, "requests": {"clients": "leaves", "warmup": 200, "count": 100}})");
  const Json rows = optimized("dynamic", job, R"({"radius": 0})").findings;
  EXPECT_NEAR(rows[1]["byte_hit_ratio"], rows[2]["byte_hit_ratio"], 1e-6);
  EXPECT_EQ(rows[1]["network_similarity"], 1);
}

TEST(NashOptimum, HasTheGreatestProductOfGains) {
  check_property(30, [] {
    const TinyLine line = TinyLine::drawn();
    const double alone = *std::max_element(line.weights.begin(), line.weights.end()) /
                         std::accumulate(line.weights.begin(), line.weights.end(), 0.0);
    double best = 0;
    line.for_each_placement([&](const std::vector<int>& held) {
      double product = 1;
      for (int client = 0; client < line.routers; ++client) {
        const auto closeness = [&](int cache) {
          return std::abs(cache - client) <= 2 ? 1.0 / (std::abs(cache - client) + 1) : 0;
        };
        product *= std::max(0.0, line.worth(held, closeness) - alone);
      }
      best = std::max(best, std::pow(product, 1.0 / line.routers));
    });
    RC_ASSERT(best > 0);
    const double found = optimized("nash", line.job(), R"({"radius": 2})").findings[0]["nash_mean"];
    RC_ASSERT(std::abs(found / best - 1) < 2e-3);
  });
}

TEST(NashOptimum, IsAYardstickThatFinComesCloseTo) {
  Json job = cached(
      line_job(6), R"({"capacity": 2})",
      R"({"links": {"delay": "1ms"}, "content": {"objects": 12}, "requests": {"warmup": 400, "count": 100}})");
  const Json best = optimized("nash", job, R"({"radius": 1})").findings[0];
  EXPECT_EQ(best["messages_per_round"], 2 * 12 * 10);
  EXPECT_DOUBLE_EQ(best["overhead_growth"], 8.0 / 10);
  job["routers"][0]["chain"].push_back({{"use", "fin"}, {"radius", 1}});
  // Its last rounds draw, and end in a local optimum.
  double share = 0;
  for (const int seed : {1, 2, 3, 4}) {
    job["seed"] = seed;
    share += run(job).figure("fin.gain") / best["mean_gain"].get<double>() / 4;
  }
  EXPECT_GT(share, 0.8);
  EXPECT_LE(share, 1);
}

TEST(Allocation, HasDominguessOptimumAndEachMethodBeatsAGrid) {
  EXPECT_THAT((models::Allocation{{0.8, 0.1, 0.002}, 1, 25, 10}.for_endless_search()),
              testing::Pointwise(testing::DoubleNear(0.005), std::vector{0.71, 0.25, 0.04}));
  check_property(40, [] {
    const models::Allocation allocation{{pick(1, 90) / 100.0, pick(1, 30) / 100.0, pick(1, 30) / 1000.0},
                                        pick(5, 19) / 10.0,
                                        25,
                                        pick(1, 100) / 100.0};
    const auto delay_with = [&](double limit) {
      return [&allocation, limit](const std::vector<double>& held) {
        double sum = 0;
        for (std::size_t object = 0; object < 3; ++object)
          sum += allocation.shares[object] * allocation.delay(held[object], limit);
        return sum;
      };
    };
    const auto beats_grid = [&](const std::vector<double>& found, const auto& cost) {
      RC_ASSERT(std::abs(found[0] + found[1] + found[2] - allocation.budget) < 1e-6);
      for (int first = 0; first <= 40; ++first) {
        for (int second = 0; second <= 40; ++second) {
          const double third = allocation.budget - (first + second) / 40.0;
          if (third >= 0 && third <= 1)
            RC_ASSERT(cost(found) <= cost({first / 40.0, second / 40.0, third}) * (1 + 1e-4));
        }
      }
    };
    beats_grid(allocation.joint(),
               [&](const std::vector<double>& held) { return allocation.least_delay(held); });
    models::Allocation small = allocation;
    small.others = pick(1, 8);
    beats_grid(small.joint(), [&](const std::vector<double>& held) { return small.least_delay(held); });
    beats_grid(allocation.for_no_search(), delay_with(0));
    beats_grid(allocation.for_endless_search(), delay_with(HUGE_VAL));
    beats_grid(allocation.for_short_search(0.001), delay_with(0.001));
  });
}

TEST(OptimalCounters, HoldEachObjectAsLongAsPlanned) {
  Json job = Json::parse(R"({"clock": "virtual", "topology": {"generate": "tiers", "tiers": 1, "routers": 10},
    "routers": [{"select": {"tier": 1}, "chain": [{"use": "cache", "policy": "reinforced_counter", "decay_rate": 1},
                                                  {"use": "random_walk", "ttl": "1ms", "hop_rate": 25000, "stateful": true}]}],
    "content": {"popularity": {"list": [8, 3, 1]}, "origins": 0, "service_rate": 100},
    "requests": {"clients": {"tier": 1}, "rate": 0.5, "warmup": 1000, "count": 20000}})");
  const Optimum optimum = optimized("counters", job, R"({"budget": 1, "method": "large"})");
  job = optimum.job;
  job["routers"].back()["chain"].push_back({{"use", "occupancy"}, {"objects", {1, 3}}});
  const Result measured = run(job);
  EXPECT_NEAR(measured.figure("occupancy.1"), optimum.findings[1]["occupancy"], 0.03);
  EXPECT_NEAR(measured.figure("occupancy.3"), optimum.findings[3]["occupancy"], 0.03);
}

TEST(OptimalCounters, PromiseTheDelayOfTheDomainAsSmallAsItIs) {
  const Json job =
      Json::parse(R"({"clock": "virtual", "topology": {"generate": "tiers", "tiers": 1, "routers": 2},
    "links": {"overrides": [{"a": 0, "b": 1, "delay": "100ms"}, {"a": 0, "b": 2, "delay": "100ms"}]},
    "routers": [{"select": {"tier": 1}, "chain": [{"use": "cache", "policy": "reinforced_counter", "decay_rate": 1},
                                                  {"use": "random_walk", "ttl": "1s", "hop_rate": 100, "stateful": true}]}],
    "content": {"objects": 20, "popularity": {"zipf": 0.8}, "origins": 0},
    "requests": {"clients": {"tier": 1}, "rate": 0.1, "warmup": 5000, "count": 20000}})");
  const Optimum joint = optimized("counters", job, R"({"budget": 2})");
  EXPECT_NEAR(run(joint.job).metric("mean_latency_ms"), joint.findings[0]["delay_ms"], 8);
  EXPECT_LT(joint.findings[0]["delay_ms"],
            optimized("counters", job, R"({"budget": 2, "method": "zero"})").findings[0]["delay_ms"]);
}

TEST(BowCut, IsTheBestOfAllThatTheEngineRuns) {
  const Optimum optimum = optimized(
      "bow", cached(tree_job(4), R"({"capacity": 3, "policy": "static", "placement": "most_popular"})",
                    R"({"requests": {"clients": "leaves", "count": 5000}})"));
  const double best = run(optimum.job).metric("mean_hops");
  ASSERT_EQ(optimum.findings.size(), 4U);
  for (const Json& row : optimum.findings) {
    Json job = optimum.job;
    job["routers"].back()["chain"][0]["capacity"]["layers"] = row["layers"];
    const double hops = run(job).metric("mean_hops");
    EXPECT_NEAR(hops, row["mean_hops"], 0.06);
    EXPECT_LE(best, hops + 0.02);
  }
}

TEST(Manifest, SavesAboutWhatItsProgramExpects) {
  const Optimum optimum = optimized(
      "manifest", cached(tree_job(3), R"({"capacity": "20kB"})", R"({"requests": {"clients": "leaves"}})"));
  const Result measured = run(optimum.job);
  EXPECT_EQ(measured.metric("hits"), 0);
  EXPECT_GT(measured.metric("footprint_reduction"), 0.3);
  EXPECT_NEAR(measured.metric("footprint_reduction"), optimum.findings[0]["footprint_reduction"], 0.05);
}

TEST(Optimize, RefusesWhatItWouldIgnore) {
  const Json job = cached(line_job(2), R"({"capacity": 1})");
  EXPECT_THAT(thrown_by([&] { optimized("bow", job, R"({"radius": 1})"); }), HasSubstr("--radius"));
  EXPECT_THAT(thrown_by([&] { optimized("placment", job); }), HasSubstr("placement"));
  EXPECT_THAT(thrown_by([&] { optimized("counters", job); }), HasSubstr("reinforced counters"));
  EXPECT_THAT(thrown_by([&] {
                optimized("nash", patched(job, R"({"requests": {"rate": "$n"}, "sweep": {"n": [1, 2]}})"));
              }),
              HasSubstr("--set"));
}

}  // namespace
}  // namespace litebed::test
