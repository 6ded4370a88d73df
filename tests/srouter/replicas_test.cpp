#include "handlers/walks.hpp"

namespace litebed::test {
namespace {

/// `f` is one slow link from the client, and `o` two fast ones.
Json two_replicas(std::string_view patch = "{}") {
  Json job =
      patched(sketch("c-f c-h h-o", "[]"),
              R"({"routing": {"metric": "delay"}, "content": {"origins": ["f", "o"], "replicas": 2}})");
  job["topology"]["links"][0]["delay"] = "100ms";
  return patched(job, patch);
}

TEST(Replicas, GoByLinksWithAWarningUnlessTheJobChooses) {
  const Result by_default = follow(two_replicas(), "0,c,x\n");
  EXPECT_EQ(by_default.metric("mean_latency_ms"), 200);
  EXPECT_THAT(by_default.warnings(), ElementsAre(HasSubstr("content.nearest_by")));
  for (const auto& [choice, latency] : {std::pair("links", 200), std::pair("metric", 4)}) {
    const Result result = follow(two_replicas(Json{{"content", {{"nearest_by", choice}}}}.dump()), "0,c,x\n");
    EXPECT_EQ(result.metric("mean_latency_ms"), latency);
    EXPECT_THAT(result.warnings(), ElementsAre());
  }
  EXPECT_THAT(follow(two_replicas(R"({"routing": null})"), "0,c,x\n").warnings(), ElementsAre());
}

TEST(Replicas, TheMetricFollowsEventsAndSkipsWhatIsOutOfReach) {
  for (const char* event :
       {R"({"a": "h", "b": "o", "delay": "300ms"})", R"({"router": "o", "state": "down"})"}) {
    Json job = two_replicas(R"({"content": {"nearest_by": "metric"}})");
    job["events"] = {patched({{"at", "1s"}}, event)};
    EXPECT_EQ(follow(job, "0,c,x\n2,c,x\n", 2).metric("mean_latency_ms"), (4 + 200) / 2);
  }
}

TEST(Replicas, AShadowTakesTheRouteOfItsRequest) {
  Json job = sketch("d-c c-h h-o", R"([{"use": "cache", "capacity": 1}, {"use": "shadow_requests"}])");
  job = patched(
      job,
      R"({"content": {"origins": ["d", "o"], "replicas": 2}, "events": [{"at": "0s", "router": "d", "state": "down"}]})");
  const Result result = follow(job, "0,h,x\n1,c,x\n");
  EXPECT_EQ(result.metric("hits"), 1);
  EXPECT_EQ(counter(result, "shadow_requests.hits"), 1);
}

}  // namespace
}  // namespace litebed::test
