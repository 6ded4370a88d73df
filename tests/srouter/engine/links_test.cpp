#include <cmath>

#include <litebed/application.hpp>

#include "support/property.hpp"

namespace litebed::test {
namespace {

/// Sends numbered packets from router 0 to 1, and reports their order and gaps.
class Numbered final : public Application {
 public:
  explicit Numbered(const Params& params)
      : count_(params.require<int>("count")), size_(params.get("size", Bytes{100})) {}

  void on_start(Router& router) override {
    if (router.id() == 0) on_timer(0, router);
  }
  void on_timer(std::uint64_t number, Router& router) override {
    Packet packet;
    packet.destination = 1;
    packet.size = size_;
    packet.set_field("number", static_cast<std::int64_t>(number));
    router.send(packet);
    if (static_cast<int>(number) + 1 < count_) router.set_timer(std::chrono::milliseconds(1), number + 1);
  }
  void on_receive(Packet& packet, Router& /*router*/) override {
    const std::int64_t number = packet.field("number");
    ++received_;
    gaps_ += number > last_ + 1 ? 1 : 0;
    overtaken_ += number < last_ ? 1 : 0;
    last_ = number;
  }
  void report(Report& report, Router& /*router*/) override {
    report.add("received", received_);
    report.add("gaps", gaps_);
    report.add("overtaken", overtaken_);
  }

 private:
  int count_;
  Bytes size_;
  std::int64_t last_ = -1;
  std::int64_t received_ = 0;
  std::int64_t gaps_ = 0;
  std::int64_t overtaken_ = 0;
};
LITEBED_APPLICATION(Numbered, "numbered")

Result over_link(std::string_view link, std::string_view app, const Files& files = {}) {
  Json job = line_job(2);
  job["links"] = Json::parse(link);
  job["apps"] = Json::array({Json::parse(app)});
  return run(job, files);
}

TEST(Links, RoundTripIsSendingPlusDelayOfEachDirection) {
  const Result result = over_link(
      R"({"delay": "5ms", "bandwidth": "1Mbps", "overrides": [{"from": 1, "to": 0, "delay": "7ms"}]})",
      R"({"use": "ping", "at": 0, "to": 1, "count": 3, "size": "125B"})");
  EXPECT_DOUBLE_EQ(result.app("ping", "rtt_median_ms"), 1 + 5 + 1 + 7);
}

TEST(Links, BandwidthHoldsWhenAPacketTakesNoWholeNumberOfNanoseconds) {
  const Result result = over_link(R"({"bandwidth": "37Gbps"})",
                                  R"({"use": "flow", "at": 0, "to": 1, "count": 900, "rate": "100Gbps"})");
  EXPECT_NEAR(result.app("flow", "goodput_bps") / 37e9, 1, 1e-4);
}

TEST(Links, AFullQueueDropsArrivals) {
  const Result result = over_link(R"({"bandwidth": "1kbps", "queue": {"packets": 4}})",
                                  R"({"use": "numbered", "at": "all", "count": 20})");
  EXPECT_EQ(result.app("numbered", "received"), 1 + 4);
  EXPECT_EQ(result.drops("queue_full"), 15);
}

TEST(Links, EmptyPacketsAreLostLikeAnyOther) {
  const Result result =
      over_link(R"({"loss": "12%"})", R"({"use": "numbered", "at": "all", "count": 20000, "size": 0})");
  EXPECT_NEAR(result.drops("loss"), 2400, 4 * std::sqrt(2400 * 0.88));
}

TEST(Links, GilbertElliottLossComesInBursts) {
  const Result result = over_link(R"({"loss": {"good_to_bad": "2%", "bad_to_good": "20%"}})",
                                  R"({"use": "numbered", "at": "all", "count": 50000})");
  EXPECT_NEAR(result.drops("loss") / 50'000, 0.02 / 0.22, 0.012);
  EXPECT_NEAR(result.drops("loss") / result.app("numbered", "gaps"), 1 / 0.2, 0.5);
}

TEST(Links, JitterReordersOnlyIfAskedTo) {
  const char* app = R"({"use": "numbered", "at": "all", "count": 500})";
  EXPECT_EQ(over_link(R"({"delay": "10ms", "jitter": "5ms"})", app).app("numbered", "overtaken"), 0);
  EXPECT_GT(
      over_link(R"({"delay": "10ms", "jitter": "5ms", "reorder": true})", app).app("numbered", "overtaken"),
      100);
}

TEST(Links, CapacityFollowsATraceAndRepeatsIt) {
  // Chances at 2, 2, 10, 12, 12, 20 and 22 ms.
  const Result result =
      over_link(R"({"bandwidth": {"trace": "t"}})",
                R"({"use": "flow", "at": 0, "to": 1, "count": 7, "rate": "1Gbps", "size": "1500B"})",
                {{"t", "2\n2\n10\n"}});
  EXPECT_DOUBLE_EQ(result.app("flow", "goodput_bps"), 6 * 12'000 / 0.020);
}

TEST(Links, ARealTraceCarriesItsMeanRate) {
  const auto file = data_file("linktraces/ATT-LTE-driving-2016.down");
  if (!file) GTEST_SKIP() << "$LITEBED_DATA does not have the trace";
  const std::string trace = io::read_file(*file);
  const auto chances = static_cast<double>(std::count(trace.begin(), trace.end(), '\n'));
  Json job = line_job(
      2,
      R"({"links": {"bandwidth": {"trace": "t"}}, "apps": [{"use": "flow", "at": 0, "to": 1, "rate": "60Mbps", "size": "1500B"}]})");
  job["duration"] = std::to_string(std::stol(trace.substr(trace.rfind('\n', trace.size() - 2)))) + "ms";
  EXPECT_NEAR(run(job, {{"t", trace}}).app("flow", "received"), chances, 0.001 * chances);
}

TEST(Links, EveryPacketSentIsDeliveredOrDroppedForACause) {
  check_property(100, [] {
    for (auto& row : run(random_job()).table("links.csv")) {
      long by_cause = 0;
      for (const auto& [column, cell] : row) by_cause += column.starts_with("dropped_") ? std::stol(cell) : 0;
      RC_ASSERT(std::stol(row["dropped"]) == by_cause);
      RC_ASSERT(std::stol(row["sent"]) == std::stol(row["delivered"]) + by_cause);
    }
  });
}

TEST(Events, QueuedPacketsSurviveAChangeOfSettings) {
  const Result result = run(line_job(
      2, R"({"links": {"bandwidth": "8kbps"}, "apps": [{"use": "numbered", "at": "all", "count": 50}],
    "events": [{"at": "150ms", "bandwidth": "800kbps", "queue": {"packets": 2}}]})"));
  EXPECT_EQ(result.app("numbered", "received"), 50);
  EXPECT_DOUBLE_EQ(result.run["timing"]["emulated_seconds"].get<double>(), 2 * 0.1 + 48 * 0.001);
}

TEST(Events, RoutesFollowAFailureAfterTheConvergenceTime) {
  const Result result =
      run(line_job(4, R"({"topology": {"generate": "ring"}, "routing": {"convergence": "30ms"},
    "apps": [{"use": "numbered", "at": [0, 1], "count": 200}], "events": [{"at": "99.5ms", "a": 0, "b": 1, "state": "down"}]})"));
  EXPECT_EQ(result.drops("link_down"), 30);
  EXPECT_EQ(result.metric("packet_hops"), 100 * 1 + 70 * 3);
}

TEST(Events, ARouterTakesPacketsAgainWhenItIsBackUp) {
  const Result result = run(line_job(2, R"({"apps": [{"use": "numbered", "at": "all", "count": 100}],
    "events": [{"at": "9.5ms", "router": 1, "state": "down"}, {"at": "29.5ms", "router": 1, "state": "up"}]})"));
  EXPECT_EQ(result.app("numbered", "received"), 80);
  EXPECT_EQ(result.app("numbered", "gaps"), 1);
}

}  // namespace
}  // namespace litebed::test
