// Defaults that can mislead: the run warns, and is quiet once the job has taken the way out.
#include "handlers/walks.hpp"

namespace litebed::test {
namespace {

using testing::IsEmpty;

void expect_warning(const Json& job, const char* words, std::initializer_list<const char*> ways_out,
                    const Files& files = {}) {
  EXPECT_THAT(run(job, files).warnings(), ElementsAre(HasSubstr(words)));
  for (const char* patch : ways_out)
    EXPECT_THAT(run(patched(job, patch), files).warnings(), IsEmpty()) << patch;
}

Json asking(std::string_view patch) {
  return patched(line_job(3, R"({"content": {"objects": 10, "popularity": "uniform", "origins": [2]},
    "requests": {"clients": [0], "rate": 1000, "count": 1000}})"),
                 patch);
}

Json with_cache(Json job, std::string_view keys) {
  job["routers"] = {{{"select", "all"}, {"chain", {patched({{"use", "cache"}}, keys)}}}};
  return job;
}

TEST(Warnings, JitterThatBecomesDelay) {
  const Json job = asking(R"({"links": {"delay": "50ms", "jitter": "20ms"}})");
  expect_warning(job, "\"reorder\"",
                 {R"({"links": {"reorder": true}})", R"({"links": {"reorder": false}})",
                  R"({"requests": {"rate": 0.1}})"});
  EXPECT_NEAR(run(patched(job, R"({"links": {"reorder": true}})")).metric("mean_latency_ms"), 200, 3);
}

TEST(Warnings, FlowsThatLockEachOtherOut) {
  for (const char* bottleneck :
       {R"({"links": {"overrides": [{"a": "r", "b": "o", "bandwidth": "1Mbps", "queue": {"packets": 5}}]}})",
        R"({"routers": [{"select": ["r"], "egress": "1Mbps", "equeue": {"packets": 5}}]})"}) {
    Json job = patched(
        patched(sketch("a-r b-r r-o", "[]"), R"({"content": null, "requests": null, "duration": "10s"})"),
        bottleneck);
    for (const char* at : {"a", "b"})
      job["apps"].push_back(
          {{"name", at}, {"use", "flow"}, {"at", at}, {"to", "o"}, {"rate", "1Mbps"}, {"size", "1kB"}});
    expect_warning(job, "stay in step", {});
    for (Json& flow : job["apps"]) flow["arrivals"] = "poisson";
    const Result fair = run(job);
    EXPECT_THAT(fair.warnings(), IsEmpty());
    for (const char* name : {"a", "b"}) EXPECT_NEAR(fair.app(name, "throughput_bps"), 5e5, 6e4);
  }
}

TEST(Warnings, ClientsInStepAtAFullQueue) {
  const Json job = asking(
      R"({"links": {"bandwidth": "8Mbps", "queue": {"packets": 1}}, "requests": {"clients": [0, 1], "arrivals": "constant", "retries": 50, "count": 100}})");
  EXPECT_THAT(run(job).warnings(), testing::Contains(HasSubstr("requests.arrivals")));
  EXPECT_THAT(run(patched(job, R"({"links": {"bandwidth": "1Gbps"}})")).warnings(), IsEmpty());
}

TEST(Warnings, AnOriginWhoseQueueOnlyGrows) {
  expect_warning(asking(R"({"content": {"service_rate": 600}})"), "content.service_rate",
                 {R"({"content": {"service_rate": 1200}})"});
}

TEST(Warnings, LinkSettingsThatHaveNothingToActOn) {
  expect_warning(asking(R"({"routing": {"metric": "delay"}})"), "no link has a delay",
                 {R"({"links": {"delay": "1ms"}})"});
  expect_warning(asking(R"({"links": {"queue": {"packets": 50}}})"), "no link has a bandwidth",
                 {R"({"links": {"bandwidth": "1Gbps"}})"});
}

TEST(Warnings, APercentageOfObjectsOfVeryDifferentSizes) {
  const auto sharing = [](const char* budget) {
    return replay(1, Json{{"capacity", Json::parse(budget)}}.dump(), "AbAcAd");
  };
  Json job = with_cache(asking(R"({"content": {"size": {"uniform": ["1B", "9kB"]}, "objects": 100}})"),
                        R"({"capacity": {"total": "30%"}})");
  expect_warning(job, R"("of": "bytes")", {R"({"content": {"size": {"uniform": ["8kB", "9kB"]}}})"});
  job["routers"][0]["chain"][0]["capacity"]["of"] = "objects";
  EXPECT_THAT(run(job).warnings(), IsEmpty());
  // Half of the objects are two, and half of the bytes hold the large one alone.
  EXPECT_EQ(sharing(R"({"total": "50%"})").metric("hits"), 2);
  EXPECT_EQ(sharing(R"({"total": "50%", "of": "bytes"})").metric("hits"), 0);
  EXPECT_EQ(sharing(R"({"total": "67%", "of": "bytes"})").metric("hits"), 2);
  EXPECT_THAT(refusal(with_cache(job, R"({"capacity": {"total": 9, "of": "bytes"}})")),
              HasSubstr("a percentage"));
}

TEST(Warnings, CachesThatCanHoldNothing) {
  expect_warning(with_cache(asking("{}"), R"({"capacity": {"total": 2}})"), "1 of 3 routers without room",
                 {});
  expect_warning(with_cache(asking("{}"), R"({"capacity": "100B"})"), "stays empty",
                 {R"({"content": {"size": "100B"}})"});
}

TEST(Warnings, WhatATraceLeavesUnsaid) {
  const Files trace{{"t.txt", "a\nb\na\n"}};
  const Json job = line_job(1, R"({"content": {"origins": [0]}, "requests": {"trace": "t.txt"}})");
  expect_warning(with_cache(job, R"({"capacity": "1MB"})"), "content.size",
                 {R"({"content": {"size": "1kB"}})"}, trace);
  expect_warning(with_cache(job, R"({"policy": "ttl", "ttl": "1s"})"), "requests.rate",
                 {R"({"requests": {"rate": 1}})"}, trace);
  EXPECT_THAT(run(with_cache(job, R"({"capacity": 1})"), trace).warnings(), IsEmpty());
}

TEST(Warnings, FinRoundsThatAreShorterThanALink) {
  Json job = with_cache(asking(R"({"links": {"delay": "20ms"}, "requests": {"rate": 100, "warmup": "20s"}})"),
                        R"({"capacity": 2})");
  job["routers"][0]["chain"].push_back({{"use", "fin"}, {"interval", "10ms"}});
  expect_warning(job, "raise its interval", {R"({"links": {"delay": "1ms"}})"});
}

}  // namespace
}  // namespace litebed::test
