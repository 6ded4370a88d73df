#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Partition, SendsEachClientToItsCache) {
  const Result result = through_one_cache(R"({"use": "partition"})", "0,a,x\n1,a,x\n");
  EXPECT_EQ(result.metric("hits"), 1);
  EXPECT_EQ(result.metric("mean_hops"), 3);
}

TEST(Partition, PicksTheNearestCacheAndOfTwoTheFirst) {
  for (const auto& [client, cache] : {std::pair(3, "2"), {4, "4"}, {6, "4"}, {8, "9"}, {39, "9"}}) {
    Json job = line_job(40, R"({"routers": [{"select": "all", "chain": [{"use": "partition"}]},
        {"select": [2, 4, 9], "chain": [{"use": "cache", "capacity": 1}, {"use": "partition"}]}],
      "content": {"objects": 1, "popularity": "uniform", "origins": [0]}, "requests": {"rate": 1, "count": 3}})");
    job["requests"]["clients"] = {client};
    for (const auto& router : run(job).table("routers.csv"))
      EXPECT_EQ(router.at("hits"), router.at("router") == cache ? "2" : "0") << client;
  }
}

}  // namespace
}  // namespace litebed::test
