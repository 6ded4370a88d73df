#include "support/jobs.hpp"

namespace litebed::test {
namespace {

Json flow_job(std::string_view flow, std::string_view patch = "{}") {
  Json job = line_job(2, patch);
  job["apps"] = Json::array(
      {patched({{"use", "flow"}, {"at", 0}, {"to", 1}, {"rate", "1Mbps"}, {"size", "1250B"}}, flow)});
  return job;
}

TEST(Flow, ThroughputCoversTheTimeInWhichNothingArrived) {
  const Json job = flow_job("{}", R"({"duration": "10s", "events": [{"at": "1s", "state": "down"}]})");
  for (const Result& result : {run(job), run(patched(job, R"({"links": {"delay": "1ms"}})"), {}, {0, 1})}) {
    EXPECT_DOUBLE_EQ(result.app("flow", "goodput_bps"), 1e6);
    EXPECT_DOUBLE_EQ(result.app("flow", "throughput_bps"), 1e5);
  }
  EXPECT_EQ(run(flow_job(R"({"count": 5})", R"({"links": {"loss": "100%"}})")).app("flow", "throughput_bps"),
            0);
}

TEST(Flow, ThroughputIsTheRateWhenAllArrives) {
  EXPECT_DOUBLE_EQ(run(flow_job(R"({"count": 3})")).app("flow", "throughput_bps"), 1e6);
  EXPECT_DOUBLE_EQ(run(flow_job(R"({"start": "4s"})", R"({"duration": "5s"})")).app("flow", "throughput_bps"),
                   1e6);
}

TEST(Flow, WarnsWhereAQueueLetsThroughputExceedTheLink) {
  const Result result = run(flow_job(R"({"count": 100})", R"({"links": {"bandwidth": "100kbps"}})"));
  EXPECT_DOUBLE_EQ(result.app("flow", "goodput_bps"), 1e5);
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("go by goodput_bps")));
}

TEST(Flow, PoissonArrivalsAreLostAtABusyLinkAsErlangSays) {
  // With no room to wait and a load of 1, half of the packets find the link busy.
  const Result result = run(flow_job(R"({"arrivals": "poisson", "count": 10000})",
                                     R"({"links": {"bandwidth": "1Mbps", "queue": {"packets": 0}}})"));
  EXPECT_NEAR(result.app("flow", "received"), 5000, 150);
  EXPECT_NEAR(result.app("flow", "throughput_bps"), 5e5, 2e4);
}

}  // namespace
}  // namespace litebed::test
