#include <litebed/handler.hpp>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

class FaultyHandler final : public Handler {
 public:
  explicit FaultyHandler(const Params& params)
      : deed_(params.choice("deed",
                            {"delay", "throw", "stray", "answer", "refuse", "consume", "refuse_late"})) {}
  Verdict on_packet(Packet& packet, Router& router) override {
    router.count("seen");
    if (deed_ == "throw") throw std::runtime_error("out of ideas");
    if (deed_ == "answer") return Verdict::answer;
    if (deed_ == "consume") return Verdict::consume;
    if (deed_ == "refuse") return Verdict::refuse;
    if (deed_ == "refuse_late" && packet.kind == PacketKind::request) {
      router.resume(packet, Verdict::refuse, 3ms);
      return Verdict::hold;
    }
    if (deed_ == "stray") packet.next_hop = router.id();
    if (deed_ != "delay") return Verdict::pass;
    router.resume(packet, Verdict::pass, 3ms);
    return Verdict::hold;
  }

 private:
  std::string deed_;
};
LITEBED_HANDLER(FaultyHandler, "mischief")

Json pinged_line(std::string_view routers) {
  Json job = line_job(3, R"({"apps": [{"use": "ping", "at": 0, "to": 2, "count": 1}]})");
  job["routers"] = Json::parse(routers);
  return job;
}

TEST(Chain, SeesAPacketWhereItIsInjectedForwardedAndDelivered) {
  const Result result = run(pinged_line(R"([{"select": "all", "chain": [{"use": "mischief"}]}])"));
  EXPECT_EQ(result.run["counters"]["seen"], 6);
  EXPECT_DOUBLE_EQ(result.app("ping", "rtt_median_ms"), 6 * 3);
}

TEST(Chain, AHandlersMistakeNamesItAndItsRouter) {
  for (const char* deed : {"throw", "stray", "answer", "refuse"}) {
    Json job = pinged_line(R"([{"select": [1], "chain": [{"use": "mischief"}]}])");
    job["routers"][0]["chain"][0]["deed"] = deed;
    EXPECT_THAT(thrown_by([&] { run(job); }), HasSubstr("handler \"mischief\" at router 1 failed")) << deed;
  }
}

TEST(Chain, APacketThatIsConsumedIsNoDrop) {
  const Result result =
      run(pinged_line(R"([{"select": [1], "chain": [{"use": "mischief", "deed": "consume"}]}])"));
  EXPECT_EQ(result.app("ping", "received"), 0);
  EXPECT_EQ(total_in(result.table("routers.csv"), "dropped"), 0);
}

TEST(Chain, ARefusalFailsItsRequestAtOnceAndFreesThoseThatWaitForIt) {
  const Result result = run(
      line_job(
          4,
          R"({"links": {"delay": "1ms"}, "content": {"origins": [3]}, "requests": {"trace": "t.csv", "log": true},
    "routers": [{"select": [1], "chain": [{"use": "cache", "capacity": 5, "aggregate": true}]},
                {"select": [2], "chain": [{"use": "mischief", "deed": "refuse_late"}]}]})"),
      {{"t.csv", "time,client,object\n0,0,a\n0.001,0,a\n0.002,1,a\n"}});
  EXPECT_EQ(result.metric("refused"), 3);
  EXPECT_EQ(result.metric("failed"), 3);
  EXPECT_EQ(result.metric("retries"), 0);
  EXPECT_EQ(result.metric("link_bytes"), 6 * 64);
  EXPECT_EQ(result.run["timing"]["emulated_seconds"], 0.007);
  EXPECT_EQ(total_in(result.table("routers.csv"), "objects_held"), 0);
  EXPECT_EQ(result.table("requests.csv").at(0).at("outcome"), "refused");
}

TEST(RouterQueues, ProcessingTimeAddsToEachPass) {
  EXPECT_DOUBLE_EQ(run(pinged_line(R"([{"select": [1], "processing": "2ms"}])")).app("ping", "rtt_median_ms"),
                   4);
}

TEST(RouterQueues, IngressAndEgressAreSharedByAllLinks) {
  for (const auto& [limit, queue] : {std::pair("ingress", "iqueue"), std::pair("egress", "equeue")}) {
    Json job = line_job(
        5, R"({"topology": {"generate": "star"}, "duration": "1s", "routers": [{"select": [0]}], "apps": [
      {"name": "a", "use": "flow", "at": 1, "to": 2, "rate": "8Mbps", "size": "1kB"},
      {"name": "b", "use": "flow", "at": 3, "to": 4, "rate": "8Mbps", "size": "1kB"}]})");
    job["routers"][0][limit] = "4Mbps";
    job["routers"][0][queue] = {{"packets", 10}};
    const Result result = run(job);
    EXPECT_NEAR(result.app("a", "received") + result.app("b", "received"), 500, 1) << limit;
    EXPECT_NEAR(result.drops(queue), 2000 - 500 - 10, 2) << limit;
  }
}

TEST(Forwarder, AFailureNamesThePolicyInsideAHandler) {
  const Json job = torus_job(R"({"routers": [{"select": "all",
    "chain": [{"use": "cache", "capacity": "2kB", "policy": "static", "initial": [1, 2, 3]}]}], "content": {"size": "1kB"}})");
  EXPECT_THAT(thrown_by([&] { run(job); }), HasSubstr("handler \"cache/static\" at router 0 failed"));
}

}  // namespace
}  // namespace litebed::test
