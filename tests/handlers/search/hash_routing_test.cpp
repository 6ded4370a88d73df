#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

TEST(HashRouting, DeliversInEachOfItsWays) {
  const auto outcome = [](std::string_view keys) {
    const Result result = through_one_cache(patched({{"use", "hash_routing"}}, keys).dump());
    return std::tuple(result.metric("mean_hops"), result.metric("mean_download_hops"),
                      column_of(result, "objects_held").back(), result.metric("footprint_reduction"));
  };
  EXPECT_EQ(outcome("{}"), std::tuple(6, 6, '1', -2));
  EXPECT_EQ(outcome(R"({"delivery": "asymmetric"})"), std::tuple(6, 2, '0', 0));
  EXPECT_EQ(outcome(R"({"delivery": "multicast"})"), std::tuple(6, 2, '1', -1));
  EXPECT_EQ(outcome(R"({"delivery": "hybrid_sm"})"), std::tuple(6, 2, '1', -1));
  EXPECT_EQ(outcome(R"({"delivery": "hybrid_am"})"), std::tuple(6, 2, '0', 0));
  EXPECT_EQ(outcome(R"({"delivery": "hybrid_am", "max_stretch": "70%"})"), std::tuple(6, 2, '1', -1));
}

TEST(HashRouting, AtSomeRoutersDeliversAsIfAllRanIt) {
  std::string rows;
  for (int second = 0; second < 10; ++second)
    rows += std::to_string(second) + ",c," + std::to_string(second % 2) + "\n";
  for (const auto& [delivery, hits] :
       {std::pair("symmetric", 8), {"asymmetric", 4}, {"multicast", 8}, {"hybrid_sm", 8}, {"hybrid_am", 4}}) {
    const Json handler{{"use", "hash_routing"}, {"delivery", delivery}};
    Json job = job_on_links("c-A A-X X-o X-B", Json{{{"use", "cache"}, {"capacity", 5}}, handler}.dump());
    job["routers"][0]["select"] = {"A", "B"};
    const Result at_some = run_with_trace(job, rows, 10);
    job["routers"].push_back({{"select", {"c", "X", "o"}}, {"chain", {handler}}});
    EXPECT_EQ(at_some.run["metrics"], run_with_trace(job, rows, 10).run["metrics"]) << delivery;
    EXPECT_EQ(at_some.metric("hits"), hits) << delivery;
    EXPECT_THAT(at_some.warnings(), ElementsAre());
  }
}

TEST(HashRouting, WarnsOfAClientThatItCannotSteerFromTheStart) {
  Json job = job_on_links("c-X X-o X-B", R"([{"use": "cache", "capacity": 5}, {"use": "hash_routing"}])");
  job["routers"][0]["select"] = {"B"};
  EXPECT_THAT(run_with_trace(job, "0,c,x\n").warnings(),
              ElementsAre(HasSubstr("the client at c heads for the origin")));
}

Json uniform_ring(std::string_view chain) {
  Json job = line_job(
      6,
      R"({"topology": {"generate": "ring"}, "content": {"objects": 120, "popularity": "uniform", "origins": [0]},
                             "requests": {"rate": 1, "warmup": 1000, "count": 10000}})");
  job["routers"] = {{{"select", "all"}, {"chain", Json::parse(chain)}}};
  return job;
}

TEST(HashRouting, MakesOneCacheOfAllThoseInACluster) {
  Json job = uniform_ring(R"([{"use": "cache", "capacity": 10}, {"use": "hash_routing"}])");
  EXPECT_NEAR(run(job).metric("hit_ratio"), 0.5, 0.02);
  job["routers"].push_back(job["routers"][0]);
  job["routers"][1]["select"] = {2, 3, 4};
  job["routers"][1]["chain"][1]["cluster"] = "far";
  EXPECT_NEAR(run(job).metric("hit_ratio"), 0.25, 0.02);
  for (Json& entry : job["routers"]) entry["chain"][1]["ask"] = "every_cluster";
  EXPECT_GT(run(job).metric("hit_ratio"), 0.28);
}

TEST(HashRouting, KeepsALocalCacheAtTheEdgeOrOnThePath) {
  const auto local_hits = [](const char* local) {
    Json job = job_on_links(
        "a-h h-o h-j j-k",
        R"([{"use": "cache", "capacity": 1}, {"use": "cache", "capacity": 1}, {"use": "hash_routing"}])");
    job["routers"][0]["chain"][2]["local"] = local;
    return run_with_trace(job, "0,a,x\n1,a,x\n2,h,x\n", 2).metric("mean_hops");
  };
  EXPECT_EQ(local_hits("on_path"), 0);
  EXPECT_GT(local_hits("edge"), 0);
}

}  // namespace
}  // namespace litebed::test
