#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

TEST(ShadowRequests, CountWhatThePlainRouteWouldHaveFound) {
  const Json job = job_on_links(
      kSixRouterLine, after_cache(R"({"use": "shadow_requests"}, {"use": "breadcrumbs", "timeout": "9s"})"));
  const Result result = run_with_trace(job, "0,b,x\n1,a,x\n2,c,x\n", 2);
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(counter(result, "shadow_requests.hits"), 1);
  EXPECT_EQ(result.metric("control_bytes"), 0);
}

TEST(ShadowRequests, FindWhatTheRealOnesDoWhereNothingSearches) {
  for (const auto& [delay, admit] : {std::pair{"0ms", "all"}, {"1ms", "all"}, {"1ms", "move_copy_down"}}) {
    Json job = line_job(4, R"({"content": {"objects": 50, "popularity": {"zipf": 0.8}, "origins": [0]},
                                 "requests": {"rate": 0.01, "warmup": 100, "count": 2000}})");
    job["links"]["delay"] = delay;
    job["routers"] = {
        {{"select", "all"},
         {"chain", {{{"use", "cache"}, {"capacity", 5}, {"admit", admit}}, {{"use", "shadow_requests"}}}}}};
    const Result result = run(job);
    EXPECT_EQ(counter(result, "shadow_requests.hits"), result.metric("hits")) << delay << admit;
  }
}

}  // namespace
}  // namespace litebed::test
