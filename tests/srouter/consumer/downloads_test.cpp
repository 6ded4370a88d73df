#include <litebed/coroutine.hpp>

#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

using testing::Contains;
using testing::IsEmpty;

/// Asks for the objects 0, 1, 0, 1, ..., each when the last has come.
class Fetcher final : public CoroutineApplication {
 public:
  explicit Fetcher(const Params& params)
      : count_(params.get("count", 4U)), objects_(params.get("objects", 2U)) {}

  Task run(Router& router) override {
    for (ObjectId turn = 0; turn < count_; ++turn) {
      router.request(turn % objects_);
      const Packet* answer = co_await recv();
      router.log(std::to_string(answer->object) + " " +
                 (answer->kind == PacketKind::response ? std::to_string(answer->size.count) + " B"
                  : answer->reason == Reason::timeout  ? "timed out"
                                                       : "refused"));
    }
  }

 private:
  unsigned count_;
  unsigned objects_;
};
LITEBED_APPLICATION(Fetcher, "fetcher")

/// Router 0 of a line with 10 ms links downloads the trace's objects from the last one, in segments of 1 kB.
Result download(int routers, std::string_view patch, const std::string& rows = "0,film,100000\n") {
  Json job = line_job(routers, R"({"links": {"delay": "10ms"}, "content": {"segment": "1kB"},
                                   "requests": {"trace": "t.csv", "clients": [0], "log": true}})");
  job["content"]["origins"] = {routers - 1};
  return run(patched(job, patch), {{"t.csv", "time,object,size\n" + rows}});
}

TEST(Downloads, TakeARoundTripForEachWindow) {
  const Result fixed = download(2, R"({"requests": {"window": 8}})");
  EXPECT_EQ(fixed.metric("mean_download_ms"), 13 * 20);
  EXPECT_EQ(fixed.metric("requests"), 100);
  EXPECT_EQ(fixed.metric("downloads"), 1);
  EXPECT_EQ(fixed.metric("mean_latency_ms"), 20);
  EXPECT_THAT(fixed.warnings(), IsEmpty());
  // 2 + 4 + 8 + 16 + 32 + 64 segments.
  EXPECT_EQ(download(2, "{}").metric("mean_download_ms"), 6 * 20);
}

TEST(Downloads, HaveSegmentsThatAreNamedNumberedAndCachedOneByOne) {
  const Result result = download(
      3,
      R"({"routers": [{"select": [1], "chain": [{"use": "cache", "capacity": 10, "initial": ["a/2"]}]}], "requests": {"warmup": 1}})",
      "0,b,1\n1,a,2500\n2,b,1\n");
  std::string rows;
  for (const auto& row : result.table("requests.csv"))
    rows += row.at("request") + " " + row.at("object") + " " + row.at("size_bytes") + " " +
            row.at("measured") + " " + row.at("outcome") + "; ";
  EXPECT_EQ(rows,
            "0 b/1 1 0 origin; 2 a/2 1000 1 hit; 1 a/1 1000 1 origin; 3 a/3 500 1 origin; 4 b/1 1 1 hit; ");
  EXPECT_EQ(result.metric("downloads"), 2);
  EXPECT_DOUBLE_EQ(result.metric("byte_hit_ratio"), 1001.0 / 2501);
}

TEST(Downloads, ShareABottleneckFairlyAndKeepItBusy) {
  Json job = Json::parse(
      R"({"clock": "virtual", "links": {"delay": "5ms"}, "content": {"origins": ["o"], "segment": "1kB"},
    "topology": {"links": [{"a": "a", "b": "r"}, {"a": "b", "b": "r"}, {"a": "r", "b": "o", "bandwidth": "4Mbps", "queue": {"packets": 20}}]},
    "requests": {"trace": "t.csv"}})");
  for (const char* window : {"aimd", "cubic"}) {
    job["requests"]["window"] = window;
    const Result result = run(job, {{"t.csv", "time,client,object,size\n0,a,x,5000000\n0.1,b,y,5000000\n"}});
    EXPECT_EQ(result.metric("downloads"), 2) << window;
    EXPECT_NEAR(result.metric("p99_download_ms"), 21'000, 1100) << window;
    EXPECT_GT(result.metric("mean_download_ms"), 0.9 * result.metric("p99_download_ms")) << window;
    EXPECT_EQ(result.metric("retries"), result.drops("queue_full")) << window;
  }
}

TEST(Downloads, TakeAGrowingQueueForNoLoss) {
  const Result result = download(2, R"({"links": {"bandwidth": "100kbps"}})");
  EXPECT_EQ(result.metric("retries"), 0);
  EXPECT_NEAR(result.metric("mean_download_ms"), 8000, 30);
}

TEST(Downloads, DoubleTheirTimeOutThroughAnOutage) {
  // The request of 40 ms is sent again after 0.2, 0.4, 0.8 and 1.6 s.
  const Result result = download(2, R"({"requests": {"window": 1},
    "events": [{"at": "45ms", "a": 0, "b": 1, "state": "down"}, {"at": "2s", "a": 0, "b": 1, "state": "up"}]})",
                                 "0,film,5000\n");
  EXPECT_EQ(result.metric("retries"), 4);
  EXPECT_EQ(result.metric("mean_download_ms"), 3000 + 5 * 20);
}

TEST(Downloads, ThatFailOrAreCutOffAreCountedAndWarnedOf) {
  for (
      const char* patch :
      {R"({"requests": {"window": 4, "retries": 1}, "events": [{"at": "45ms", "a": 0, "b": 1, "state": "down"}]})",
       R"({"requests": {"window": 4}, "duration": "45ms"})"}) {
    const Result result = download(2, patch);
    EXPECT_EQ(result.metric("completed"), 8) << patch;
    EXPECT_EQ(result.metric("failed"), 4) << patch;
    EXPECT_EQ(result.metric("requests"), 12) << patch;
    EXPECT_EQ(result.metric("failed_downloads"), 1) << patch;
    EXPECT_TRUE(result.run["metrics"]["mean_download_ms"].is_null()) << patch;
    EXPECT_THAT(result.warnings(), Contains(HasSubstr("1 of 1 downloads failed"))) << patch;
  }
}

TEST(Downloads, GiveUpAsSoonWithAnyWindow) {
  for (const char* window : {"1", "20", R"("aimd")"}) {
    const Result result = download(
        2, R"({"events": [{"at": "85ms", "a": 0, "b": 1, "state": "down"}], "requests": {"window": )" +
               std::string(window) + "}}");
    // 0.2 s doubles nine times, and then stays at 60 s.
    EXPECT_NEAR(result.run["timing"]["emulated_seconds"].get<double>(), 0.2 * 511 + 7 * 60, 0.2) << window;
  }
}

TEST(Downloads, CostNothingForSegmentsThatNobodyAsksFor) {
  const Result result = run(line_job(2, R"({"requests": {"clients": [0], "rate": 1, "count": 1},
    "content": {"objects": 100000, "size": "2MB", "segment": "1kB", "popularity": "uniform", "origins": [1]}})"));
  EXPECT_EQ(result.metric("completed"), 2000);
}

TEST(Downloads, RefuseSettingsThatCannotHold) {
  const auto refused = [](std::string_view patch) {
    return refusal(patched(torus_job(R"({"content": {"segment": "100B"}})"), patch));
  };
  EXPECT_THAT(refused(R"({"content": {"segment": null}, "requests": {"window": 4}})"),
              HasSubstr("needs content.segment"));
  EXPECT_THAT(refused(R"({"requests": {"window": 0}})"), HasSubstr("requests.window"));
  EXPECT_THAT(refused(R"({"content": {"segment": 0}})"), HasSubstr("above 0"));
  EXPECT_THAT(refused(R"({"content": {"size": "1000GB"}})"), HasSubstr("2,147,483,647 segments"));
  EXPECT_THAT(
      refused(
          R"({"routers": [{"select": [0], "chain": [{"use": "cache", "capacity": 1, "policy": "belady"}]}]})"),
      HasSubstr("segments"));
  EXPECT_THAT(
      refused(
          R"({"routers": [{"select": [0], "chain": [{"use": "cache", "capacity": 1, "initial": [7]}]}]})"),
      HasSubstr("\"7/1\""));
}

Json fetching_job(std::string_view patch) {
  return patched(line_job(3, R"({"links": {"delay": "1ms"}, "apps": [{"use": "fetcher", "at": 0}],
    "routers": [{"select": [1], "chain": [{"use": "cache", "capacity": 10, "aggregate": true}]}],
    "content": {"objects": 2, "size": {"list": ["2500B", "1kB"]}, "popularity": "uniform", "origins": [2]}})"),
                 patch);
}

TEST(RequestsOfApplications, CountInTheMetricsAndAreAnsweredOnceForEachWholeObject) {
  for (const auto& [patch, requests] : {std::pair("{}", 4),
                                        {R"({"content": {"segment": "1kB"}})", 8},
                                        {R"({"clock": "real", "tolerance": "10s"})", 4}}) {
    const Result result = run(fetching_job(patch));
    EXPECT_EQ(result.metric("completed"), requests) << patch;
    EXPECT_EQ(result.metric("hit_ratio"), 0.5) << patch;
    EXPECT_EQ(result.metric("downloads"), 4) << patch;
    EXPECT_EQ(total_in(result.table("timeline.csv"), "delivered_bytes"), 7000) << patch;
    EXPECT_THAT(result.log(), testing::ContainsRegex("0 2500 B\n.*1 1000 B\n.*0 2500 B\n.*1 1000 B\n"))
        << patch;
    EXPECT_THAT(result.warnings(), IsEmpty()) << patch;
  }
}

TEST(RequestsOfApplications, TakeTheClientsSettingsAndTellOfAFailure) {
  const Result lost = run(fetching_job(
      R"({"links": {"loss": 1}, "requests": {"timeout": "50ms", "retries": 2, "warmup": "100ms"}})"));
  EXPECT_THAT(lost.log(), HasSubstr("0.150000 0 fetcher: 0 timed out"));
  EXPECT_EQ(lost.metric("failed"), 3);
  EXPECT_EQ(lost.metric("retries"), 6);
  EXPECT_THAT(run(fetching_job(R"({"requests": {"warmup": "1s"}})")).warnings(),
              ElementsAre(HasSubstr("none was measured")));
  EXPECT_THAT(refusal(fetching_job(R"({"requests": {"count": 5}})")), HasSubstr("rate"));
  EXPECT_THAT(refusal(fetching_job(R"({"requests": {"warmup": 5}})")), HasSubstr("a time"));
}

TEST(RequestsOfApplications, ThatCannotBeMadeFailTheRun) {
  const auto error = [](std::string_view patch) { return thrown_by([&] { run(fetching_job(patch)); }); };
  EXPECT_THAT(error(R"({"content": null})"), HasSubstr("no \"content\""));
  EXPECT_THAT(error(R"({"apps": [{"use": "fetcher", "at": 0, "objects": 3}]})"),
              HasSubstr("no whole object with id 2"));
  EXPECT_THAT(error(R"({"requests": {"clients": [0], "rate": 1, "count": 5},
    "routers": [{"select": [0], "chain": [{"use": "cache", "capacity": 1, "policy": "belady"}]}]})"),
              HasSubstr("in advance"));
}

}  // namespace
}  // namespace litebed::test
