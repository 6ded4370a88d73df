#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

//   origin - hub - way - far        Only `far` has a cache, for one object. `near` reaches `far` directly,
//             |           |         but over a link so heavy that only a response would gain by it.
//            near --------+
Result run_breadcrumbs(const std::string& rows, std::string_view options = "{}") {
  Json job =
      Json::parse(R"({"clock": "virtual", "content": {"origins": ["origin"]}, "requests": {"trace": "t.csv"},
    "topology": {"links": [{"a": "origin", "b": "hub"}, {"a": "hub", "b": "way"}, {"a": "way", "b": "far"},
                           {"a": "hub", "b": "near"}, {"a": "near", "b": "far", "weight": 2.5}]}})");
  const Json crumbs = patched({{"use", "breadcrumbs"}, {"timeout", "10s"}}, options);
  job["routers"] = {{{"select", "all"}, {"chain", {crumbs}}},
                    {{"select", {"far"}}, {"chain", {{{"use", "cache"}, {"capacity", 1}}, crumbs}}}};
  // Only the last request is measured.
  job["requests"]["warmup"] = std::count(rows.begin(), rows.end(), '\n') - 1;
  return run(job, {{"t.csv", "time,client,object\n" + rows}});
}

TEST(Breadcrumbs, ATrailLeadsToACacheOffTheRoute) {
  const Result result = run_breadcrumbs("0,far,a\n1,near,a\n");
  EXPECT_EQ(result.metric("hits"), 1);
  EXPECT_EQ(result.metric("mean_hops"), 3);
  EXPECT_EQ(result.metric("mean_download_hops"), 1);
}

TEST(Breadcrumbs, TheQueryPolicyRetracesTheSearch) {
  EXPECT_EQ(run_breadcrumbs("0,far,a\n1,near,a\n", R"({"download": "query"})").metric("mean_download_hops"),
            3);
}

TEST(Breadcrumbs, ATrailExpiresUnlessRequestsKeepItFresh) {
  EXPECT_EQ(run_breadcrumbs("0,far,a\n11,near,a\n").metric("hits"), 0);
  EXPECT_EQ(run_breadcrumbs("0,far,a\n8,near,a\n16,near,a\n").metric("hits"), 1);
  EXPECT_EQ(run_breadcrumbs("0,far,a\n8,near,a\n16,near,a\n", R"({"request_timeout": "1s"})").metric("hits"),
            0);
}

TEST(Breadcrumbs, ADeadEndSendsTheRequestToTheOrigin) {
  const Result result = run_breadcrumbs("0,far,a\n1,far,b\n2,near,a\n");
  EXPECT_EQ(result.metric("origin_requests"), 1);
  EXPECT_EQ(result.metric("mean_hops"), 3 + 3);
  EXPECT_EQ(result.run["counters"]["breadcrumbs.dead_ends"], 1);
}

TEST(Breadcrumbs, ARequestFromDownstreamErasesTheTrail) {
  EXPECT_EQ(run_breadcrumbs("0,far,a\n1,far,b\n2,far,a\n").metric("mean_hops"), 3);
}

TEST(Breadcrumbs, RaiseTheHitRatioOnATorusAndEveryRequestEnds) {
  Json job = torus_job(
      R"({"links": {"loss": 0}, "topology": {"width": 6, "height": 6}, "requests": {"count": 8000, "timeout": "5s"}})");
  const Result with = run(job);
  job["routers"][0]["chain"].erase(1);
  EXPECT_GT(with.metric("hit_ratio"), run(job).metric("hit_ratio") + 0.05);
  EXPECT_EQ(with.metric("completed"), 8000);
  EXPECT_EQ(with.metric("retries"), 0);
  EXPECT_GT(with.run["counters"]["breadcrumbs.cycles"], 0);
}

TEST(Breadcrumbs, ABoundedDetourIsLeftBeforeItGetsTooLong) {
  const auto result = [](const char* stretch) {
    return run_with_trace(
        job_on_links(kSixRouterLine,
                     after_cache(patched({{"use", "breadcrumbs"}, {"timeout", "9s"}}, stretch).dump())),
        "0,c,x\n1,a,x\n");
  };
  EXPECT_EQ(result(R"({"max_stretch": 2.5})").table("objects.csv")[0].at("mean_hops"), "2");
  EXPECT_EQ(counter(result(R"({"max_stretch": 2})"), "breadcrumbs.too_far"), 1);
  EXPECT_EQ(result(R"({"max_stretch": 2})").metric("mean_hops"), 5);
}

TEST(Breadcrumbs, LeaveATrailWhoseLinkIsDown) {
  Json job = job_on_links("a-m b-m m-o b-o", after_cache(R"({"use": "breadcrumbs", "timeout": "90s"})"));
  job["routers"].push_back(
      Json::parse(R"({"select": ["m", "b", "o"], "chain": [{"use": "breadcrumbs", "timeout": "90s"}]})"));
  job["events"] = Json::parse(R"([{"at": "1s", "a": "a", "b": "m", "state": "down"}])");
  const Result result = run_with_trace(job, "0,a,x\n2,b,x\n");
  EXPECT_EQ(result.metric("completed"), 1);
  EXPECT_EQ(result.metric("retries"), 0);
}

}  // namespace
}  // namespace litebed::test
