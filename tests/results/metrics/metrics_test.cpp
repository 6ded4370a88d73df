#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Metrics, FollowFromAWalkAlongTheLine) {
  const Result result = replay(5, R"({"capacity": 1, "admit": "leave_copy_down"})", "aaaX");
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(result.metric("origin_requests"), 2);
  EXPECT_EQ(result.metric("mean_hops"), (4 + 4 + 3 + 4) / 4.0);
  EXPECT_NEAR(result.metric("footprint_reduction"), 100.0 / 2400, 1e-12);
  EXPECT_EQ(column_of(result, "lookups"), "44443");
  EXPECT_EQ(column_of(result, "hits"), "00011");
}

TEST(Metrics, AreNullWhereTheyAreUndefined) {
  const Result result = run(torus_job(
      R"({"links": {"loss": "100%"}, "content": {"origins": [5]}, "requests": {"clients": [0], "count": 10}})"));
  EXPECT_EQ(result.metric("failed"), 10);
  EXPECT_EQ(result.metric("retries"), 30);
  EXPECT_TRUE(result.run["metrics"]["hit_ratio"].is_null());
  EXPECT_THAT(result.run["warnings"].dump(), HasSubstr("10 of 10 requests failed"));
}

using testing::IsEmpty;

Json job_with_timed_warmup(std::string_view patch) {
  return patched(
      line_job(
          2,
          R"({"links": {"delay": "1ms"}, "content": {"objects": 5, "popularity": "uniform", "origins": [1]},
    "requests": {"clients": [0], "rate": 10, "warmup": "5s", "count": 20, "log": true}})"),
      patch);
}

TEST(Warmup, AsATimeMeasuresExactlyTheRequestsFromThenOn) {
  std::string trace = "object\n";
  for (int row = 0; row < 100; ++row) trace += "a\n";
  for (const char* patch :
       {"{}", R"({"content": {"chunks": {"count": 4, "playback": "8kbps"}}})",
        R"({"requests": {"trace": "t.csv"}, "content": {"objects": null, "popularity": null}})"}) {
    SCOPED_TRACE(patch);
    const Result result = run(job_with_timed_warmup(patch), {{"t.csv", trace}}, {0, 1});
    EXPECT_EQ(result.metric("requests"), 20);
    EXPECT_GT(result.table("requests.csv").size(), 40U);
    for (const auto& row : result.table("requests.csv"))
      EXPECT_EQ(row.at("measured") == "1", std::stod(row.at("time_s")) >= 5);
  }
  EXPECT_EQ(
      run(job_with_timed_warmup(R"({"duration": "8s", "requests": {"count": null, "arrivals": "constant"}})"))
          .metric("requests"),
      30);
}

TEST(Warmup, ThatLeavesNothingToMeasureIsRefused) {
  EXPECT_THAT(refusal(job_with_timed_warmup(R"({"duration": "5s"})")),
              HasSubstr("a time before the job's duration"));
  EXPECT_THAT(refusal(job_with_timed_warmup(R"({"requests": {"warmup": "10%"}})")),
              HasSubstr("a number of requests, or a time"));
  EXPECT_THAT(
      refusal(job_with_timed_warmup(
                  R"({"requests": {"trace": "t.csv"}, "content": {"objects": null, "popularity": null}})"),
              {{"t.csv", "object\na\n"}}),
      HasSubstr("none would be measured"));
}

TEST(Warmup, WarnsOfWhatIsOverBeforeItEnds) {
  for (
      const char* patch :
      {R"({"events": [{"at": "1s", "state": "down"}, {"at": "2s", "state": "up"}]})",
       R"({"events": [{"at": "1s", "router": 1, "state": "down"}, {"at": "2s", "router": 1, "state": "up"}]})",
       R"({"events": [{"at": "1s", "delay": "9ms"}, {"at": "2s", "delay": "1ms"}], "requests": {"warmup": 100}})",
       R"({"content": {"flash_crowds": [{"at": "1s", "duration": "1s", "share": "50%", "objects": [1]}]}})"}) {
    EXPECT_THAT(run(job_with_timed_warmup(patch)).warnings(),
                ElementsAre(HasSubstr("1 of the job's events and flash crowds were over")))
        << patch;
  }
  for (const char* patch :
       {R"({"events": [{"at": "1s", "delay": "9ms"}, {"at": "2s", "bandwidth": "1Gbps"}]})",
        R"({"events": [{"at": "1s", "delay": "9ms"}, {"at": "2s", "from": 0, "to": 1, "delay": "1ms"}]})",
        R"({"events": [{"at": "4s", "delay": "9ms"}, {"at": "5.5s", "delay": "1ms"}]})"}) {
    EXPECT_THAT(run(job_with_timed_warmup(patch)).warnings(), IsEmpty()) << patch;
  }
}

}  // namespace
}  // namespace litebed::test
