#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

TEST(NeighborSearch, FindsACopyWithinItsRadiusOnceItIsAnnounced) {
  for (const std::string use : {"neighbor_search", "nearby_search"}) {
    const auto hits = [&](std::string_view keys, const char* rows) {
      return run_with_trace(job_on_links(kSixRouterLine, after_cache(patched({{"use", use}}, keys).dump())),
                            rows)
          .metric("hits");
    };
    EXPECT_EQ(hits("{}", "0,b,x\n5,a,x\n"), 1);
    EXPECT_EQ(hits("{}", "0,c,x\n5,a,x\n"), 0);
    EXPECT_EQ(hits(R"({"radius": 2})", "0,c,x\n5,a,x\n"), 1);
    EXPECT_EQ(hits(R"({"period": "100h"})", "0,b,x\n5,a,x\n"), 0);
    EXPECT_EQ(hits(R"({"period": 0, "refresh_after": "10%"})", "0,b,x\n5,a,x\n"), 1);
    EXPECT_EQ(hits(R"({"period": 0, "refresh_after": "10%", "expiry": "4s"})", "0,b,x\n5,a,x\n"), 0);
  }
}

TEST(NeighborSearch, CountsAStaleFilterAsAFalseHitAndAFalseMiss) {
  const Json job = job_on_links(kSixRouterLine, after_cache(R"({"use": "nearby_search"})"));
  const Result result = run_with_trace(job, "0,b,x\n5,b,y\n5.01,a,x\n5.011,c,y\n", 2);
  EXPECT_EQ(counter(result, "nearby_search.false_hits"), 1);
  EXPECT_EQ(counter(result, "nearby_search.false_misses"), 1);
  EXPECT_EQ(result.metric("mean_hops"), (2 + 3 + 1) / 2.0);
  EXPECT_GT(result.metric("control_bytes"), 0);
}

TEST(NeighborSearch, FiltersErrAtTheRateThatWasSet) {
  Json job = line_job(3, R"({"content": {"objects": 100000, "popularity": "uniform", "origins": [2]},
                             "requests": {"clients": [1], "rate": 10000, "warmup": 100, "count": 10000}})");
  job["routers"] =
      Json::parse(R"([{"select": 1, "chain": [{"use": "neighbor_search"}]}, {"select": 0, "chain": [
    {"use": "cache", "capacity": 1000, "policy": "static", "placement": "urp"}, {"use": "neighbor_search", "false_positives": "5%"}]}])");
  EXPECT_NEAR(counter(run(job), "neighbor_search.false_hits") / 10000, 0.05, 0.012);
}

}  // namespace
}  // namespace litebed::test
