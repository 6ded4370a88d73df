// Defaults that can mislead: the run warns, and stops warning once the job follows the advice.
#include "results/run/warning_jobs.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

using testing::IsEmpty;

Json with_cache_everywhere(Json job, std::string_view keys) {
  job["routers"] = {{{"select", "all"}, {"chain", {patched({{"use", "cache"}}, keys)}}}};
  return job;
}

TEST(Warnings, JitterThatBecomesDelay) {
  const Json job = line_with_requests(R"({"links": {"delay": "50ms", "jitter": "20ms"}})");
  expect_warning(job, "\"reorder\"",
                 {R"({"links": {"reorder": true}})", R"({"links": {"reorder": false}})",
                  R"({"requests": {"rate": 0.1}})"});
  EXPECT_NEAR(run(patched(job, R"({"links": {"reorder": true}})")).metric("mean_latency_ms"), 200, 3);
}

TEST(Warnings, AnOriginWhoseQueueOnlyGrows) {
  expect_warning(line_with_requests(R"({"content": {"service_rate": 600}})"), "content.service_rate",
                 {R"({"content": {"service_rate": 1200}})"});
}

TEST(Warnings, LinkSettingsThatHaveNothingToActOn) {
  expect_warning(line_with_requests(R"({"routing": {"metric": "delay"}})"), "no link has a delay",
                 {R"({"links": {"delay": "1ms"}})"});
  expect_warning(line_with_requests(R"({"links": {"queue": {"packets": 50}}})"), "no link has a bandwidth",
                 {R"({"links": {"bandwidth": "1Gbps"}})"});
}

TEST(Warnings, APercentageOfObjectsOfVeryDifferentSizes) {
  const auto sharing = [](const char* budget) {
    return replay(1, Json{{"capacity", Json::parse(budget)}}.dump(), "AbAcAd");
  };
  Json job = with_cache_everywhere(
      line_with_requests(R"({"content": {"size": {"uniform": ["1B", "9kB"]}, "objects": 100}})"),
      R"({"capacity": {"total": "30%"}})");
  expect_warning(job, R"("of": "bytes")", {R"({"content": {"size": {"uniform": ["8kB", "9kB"]}}})"});
  job["routers"][0]["chain"][0]["capacity"]["of"] = "objects";
  EXPECT_THAT(run(job).warnings(), IsEmpty());
  // Half of the objects are two, and half of the bytes hold the large one alone.
  EXPECT_EQ(sharing(R"({"total": "50%"})").metric("hits"), 2);
  EXPECT_EQ(sharing(R"({"total": "50%", "of": "bytes"})").metric("hits"), 0);
  EXPECT_EQ(sharing(R"({"total": "67%", "of": "bytes"})").metric("hits"), 2);
  EXPECT_THAT(refusal(with_cache_everywhere(job, R"({"capacity": {"total": 9, "of": "bytes"}})")),
              HasSubstr("a percentage"));
}

TEST(Warnings, CachesThatCanHoldNothing) {
  expect_warning(with_cache_everywhere(line_with_requests("{}"), R"({"capacity": {"total": 2}})"),
                 "1 of 3 routers without room", {});
  expect_warning(with_cache_everywhere(line_with_requests("{}"), R"({"capacity": "100B"})"), "stays empty",
                 {R"({"content": {"size": "100B"}})"});
}

TEST(Warnings, WhatATraceLeavesUnsaid) {
  const Files trace{{"t.txt", "a\nb\na\n"}};
  const Json job = line_job(1, R"({"content": {"origins": [0]}, "requests": {"trace": "t.txt"}})");
  expect_warning(with_cache_everywhere(job, R"({"capacity": "1MB"})"), "content.size",
                 {R"({"content": {"size": "1kB"}})"}, trace);
  expect_warning(with_cache_everywhere(job, R"({"policy": "ttl", "ttl": "1s"})"), "requests.rate",
                 {R"({"requests": {"rate": 1}})"}, trace);
  EXPECT_THAT(run(with_cache_everywhere(job, R"({"capacity": 1})"), trace).warnings(), IsEmpty());
}

TEST(Warnings, FinRoundsThatAreShorterThanALink) {
  Json job = with_cache_everywhere(
      line_with_requests(R"({"links": {"delay": "20ms"}, "requests": {"rate": 100, "warmup": "20s"}})"),
      R"({"capacity": 2})");
  job["routers"][0]["chain"].push_back({{"use", "fin"}, {"interval", "10ms"}});
  expect_warning(job, "raise its interval", {R"({"links": {"delay": "1ms"}})"});
}

}  // namespace
}  // namespace litebed::test
