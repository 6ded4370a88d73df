#include "jobs/workload/test_workloads.hpp"

namespace litebed::test {
namespace {

double expected_megabytes(const Json& job) {
  return static_cast<double>(LoadedJob(job)->prepare(0)->forecast.memory.count) / 1e6;
}

TEST(MemoryEstimate, OfACatalogWithoutTablesFollowsTheRequests) {
  const auto with = [](std::uint64_t objects, std::uint64_t requests) {
    Json job = workload_job(R"({"content": {"popularity": {"zipf": 0.8, "sampler": "ranges"}}})");
    job["content"]["objects"] = objects;
    job["requests"]["count"] = requests;
    return expected_megabytes(job);
  };
  EXPECT_EQ(with(1'000'000'000, 1'000'000), with(10'000'000, 1'000'000));
  EXPECT_GT(with(1'000'000'000, 1'000'000), with(1'000'000'000, 1000) + 48);
  EXPECT_LT(with(1'000'000'000, 1000), 64);
}

TEST(MemoryEstimate, HasTheRoutesToEveryOrigin) {
  const auto with = [](const Json& origins, std::uint64_t requests) {
    Json job = workload_job(R"({"topology": {"routers": 20000}, "content": {"objects": 20000}})");
    job["content"]["origins"] = origins;
    job["requests"]["count"] = requests;
    return expected_megabytes(job);
  };
  EXPECT_NEAR(with({{"random", 101}}, 1000) - with({0}, 1000), 100 * 20'000 * 8 / 1e6, 0.1);
  EXPECT_LT(with("all", 1000) - with({0}, 1000), 1);
  EXPECT_NEAR(with("all", 100'000'000) - with({0}, 100'000'000), 512 * 1.048576, 1);
}

TEST(MemoryEstimate, HasWhatPoliciesAndTheDealKeep) {
  const auto with = [](const char* policy, const char* deal) {
    Json job = workload_job(R"({"content": {"objects": 1000000000, "origins": "all", "replicas": 2},
      "routers": [{"select": [0], "chain": [{"use": "cache", "capacity": 1048576}]}], "requests": {"count": 100000}})");
    job["routers"][0]["chain"][0]["policy"] = policy;
    job["content"]["deal"] = deal;
    return expected_megabytes(job);
  };
  const double plain = with("lru", "in_turn");
  EXPECT_GT(with("w_tiny_lfu", "in_turn"), plain + 16.7);
  EXPECT_GT(with("perfect_lfu", "in_turn"), plain + 1.6);
  EXPECT_NEAR(with("lru", "random"), plain + 33.55, 0.01);
}

TEST(MemoryEstimate, HasApplicationsAndEvents) {
  const Json base = line_job(2, R"({"duration": "1s"})");
  Json with_apps = base;
  Json with_events = base;
  for (int index = 0; index < 1000; ++index) {
    with_apps["apps"].push_back(
        {{"name", "p" + std::to_string(index)}, {"use", "ping"}, {"at", 0}, {"to", 1}});
    with_events["events"].push_back(
        {{"at", std::to_string(index) + "ms"}, {"a", 0}, {"b", 1}, {"delay", "1ms"}});
  }
  EXPECT_GT(expected_megabytes(with_apps), expected_megabytes(base) + 4);
  EXPECT_GT(expected_megabytes(with_events), expected_megabytes(base) + 1);
}

}  // namespace
}  // namespace litebed::test
