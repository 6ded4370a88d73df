#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

/// `f` is one slow link from the client, and `o` two fast ones.
Json two_replicas(std::string_view patch = "{}") {
  Json job =
      patched(job_on_links("c-f c-h h-o", "[]"),
              R"({"routing": {"metric": "delay"}, "content": {"origins": ["f", "o"], "replicas": 2}})");
  job["topology"]["links"][0]["delay"] = "100ms";
  return patched(job, patch);
}

TEST(Replicas, GoByLinksWithAWarningUnlessTheJobChooses) {
  const Result by_default = run_with_trace(two_replicas(), "0,c,x\n");
  EXPECT_EQ(by_default.metric("mean_latency_ms"), 200);
  EXPECT_THAT(by_default.warnings(), ElementsAre(HasSubstr("content.nearest_by")));
  for (const auto& [choice, latency] : {std::pair("links", 200), std::pair("metric", 4)}) {
    const Result result =
        run_with_trace(two_replicas(Json{{"content", {{"nearest_by", choice}}}}.dump()), "0,c,x\n");
    EXPECT_EQ(result.metric("mean_latency_ms"), latency);
    EXPECT_THAT(result.warnings(), ElementsAre());
  }
  EXPECT_THAT(run_with_trace(two_replicas(R"({"routing": null})"), "0,c,x\n").warnings(), ElementsAre());
}

TEST(Replicas, TheMetricFollowsEventsAndSkipsWhatIsOutOfReach) {
  for (const char* event :
       {R"({"a": "h", "b": "o", "delay": "300ms"})", R"({"router": "o", "state": "down"})"}) {
    Json job = two_replicas(R"({"content": {"nearest_by": "metric"}})");
    job["events"] = Json::array({patched({{"at", "1s"}}, event)});
    EXPECT_EQ(run_with_trace(job, "0,c,x\n2,c,x\n", 2).metric("mean_latency_ms"), (4 + 200) / 2);
  }
}

/// The client is one link from the origin at 0, and three from that at 4.
Json near_one_end(std::string_view chain) {
  Json job = line_job(
      5, R"({"content": {"objects": 2, "popularity": {"list": [11, 10]}, "origins": [0, 4], "replicas": 2},
    "requests": {"clients": [1], "rate": 1, "warmup": 50, "count": 100}})");
  job["routers"] = {{{"select", "all"}, {"chain", Json::parse(chain)}}};
  return job;
}

TEST(Replicas, TppCCutsAtTheDistanceToTheNearest) {
  // A capacity of 1 times one link leaves only the most popular object to draw.
  EXPECT_EQ(run(near_one_end(R"([{"use": "cache", "capacity": 1, "policy": "static", "placement": "tpp_c"},
    {"use": "occupancy", "objects": [1]}])"))
                .figure("occupancy.1"),
            1);
}

TEST(Replicas, AManifestCoversEveryObjectThatComesOverItsPath) {
  const Result result = run(near_one_end(R"([{"use": "network_wide_re",
    "manifest": [{"origin": 0, "client": 1, "from": 0, "to": 1, "capacity": "1MB"}]}])"));
  EXPECT_GT(result.metric("footprint_reduction"), 0.9);
}

TEST(Replicas, AShadowTakesTheRouteOfItsRequest) {
  Json job = job_on_links("d-c c-h h-o", R"([{"use": "cache", "capacity": 1}, {"use": "shadow_requests"}])");
  job = patched(
      job,
      R"({"content": {"origins": ["d", "o"], "replicas": 2}, "events": [{"at": "0s", "router": "d", "state": "down"}]})");
  const Result result = run_with_trace(job, "0,h,x\n1,c,x\n");
  EXPECT_EQ(result.metric("hits"), 1);
  EXPECT_EQ(counter(result, "shadow_requests.hits"), 1);
}

}  // namespace
}  // namespace litebed::test
