#include <cmath>

#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(RandomWalk, ThatIsStatefulGoesBackFromADeadEnd) {
  Json job = job_on_links("m-a m-b m-c m-d m-e a-o", R"([{"use": "cache", "capacity": 1, "policy": "static"},
                                                {"use": "random_walk", "ttl": "9s", "hop_rate": 1000, "stateful": true}])");
  job["routers"][0]["select"] = {"m", "a", "b", "c", "d", "e"};
  job["routers"].push_back(job["routers"][0]);
  job["routers"][1]["select"] = {"e"};
  job["routers"][1]["chain"][0]["initial"] = {"x"};
  EXPECT_EQ(run_with_trace(job, "0,a,x\n1,b,x\n2,c,x\n3,d,x\n4,m,x\n", 5).metric("hits"), 5);
  EXPECT_EQ(counter(run_with_trace(job, "0,a,x\n1,a,y\n"), "random_walk.hops"), 2 + 2 * 3);
}

/// One domain of six routers, each of which holds the object a tenth of the time.
Result run_walk_domain(std::string_view keys) {
  Json job = Json::parse(R"({"clock": "virtual", "topology": {"generate": "tiers", "tiers": 1, "routers": 6},
    "content": {"objects": 1, "popularity": "uniform", "origins": [0]},
    "requests": {"clients": {"tier": 1}, "rate": 0.1, "warmup": 100, "count": 20000},
    "routers": [{"select": {"tier": 1}, "chain": [{"use": "cache", "policy": "reinforced_counter", "decay_rate": 1}]}]})");
  job["routers"][0]["chain"].push_back(patched({{"use", "random_walk"}, {"hop_rate", 1000}}, keys));
  return run(job);
}

TEST(RandomWalk, MissesAsOftenAsTheoryHasIt) {
  EXPECT_NEAR(1 - run_walk_domain(R"({"ttl": "5ms"})").metric("hit_ratio"),
              0.9 * std::pow(0.1 * std::exp(-1) + 0.9, 5), 0.015);
  EXPECT_NEAR(1 - run_walk_domain(R"({"ttl": "50ms", "stateful": true})").metric("hit_ratio"),
              std::pow(0.9, 6), 0.015);
  EXPECT_EQ(
      counter(run_walk_domain(R"({"ttl": {"default": "5ms", "objects": {"1": 0}}})"), "random_walk.hops"), 0);
}

TEST(RandomWalk, EndsAtItsLimit) {
  Json job = job_on_links("a-b a-o", R"([{"use": "random_walk", "ttl": "7ms", "hop_rate": 1e-6}])");
  job["routers"][0]["select"] = {"a", "b"};
  EXPECT_EQ(run_with_trace(job, "0,a,x\n").metric("mean_latency_ms"), 7 + 2);
}

}  // namespace
}  // namespace litebed::test
