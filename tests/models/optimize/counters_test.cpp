#include "models/model_results.hpp"

namespace litebed::test {
namespace {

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

}  // namespace
}  // namespace litebed::test
