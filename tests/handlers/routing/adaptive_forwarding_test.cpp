#include <litebed/handler.hpp>

#include "support/property.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

/// Counts the requests that come to a router on their own path.
class LoopWatch final : public Handler {
  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request && std::ranges::count(packet.path, router.id(), &Hop::router) > 0)
      router.count("loops");
    return Verdict::pass;
  }
};
LITEBED_HANDLER(LoopWatch, "loop_watch")

class Congested final : public Handler {
  Verdict on_packet(Packet& packet, Router& /*router*/) override {
    if (packet.kind != PacketKind::request) return Verdict::pass;
    packet.reason = Reason::congestion;
    return Verdict::refuse;
  }
};
LITEBED_HANDLER(Congested, "congested")

/// From a, the route takes 100 ms over s, and another way 6 ms. l is a dead end.
Json two_ways(std::string_view patch) {
  return patched(patched(job_on_links("a-l a-s s-o a-x x-y y-o", R"([{"use": "adaptive_forwarding"}])"), R"({
    "links": {"overrides": [{"a": "a", "b": "s", "delay": "49ms"}]}, "content": {"objects": 100, "popularity": "uniform"},
    "requests": {"trace": null, "clients": ["a"], "rate": 20, "warmup": "20s", "count": 400}})"),
                 patch);
}

TEST(AdaptiveForwarding, FindsTheFasterWayAndPaysForItsProbes) {
  const Result result = run(two_ways("{}"));
  EXPECT_EQ(result.metric("completed"), 400);
  EXPECT_EQ(result.metric("p99_latency_ms"), 6);
  EXPECT_NEAR(result.run["measured_counters"]["adaptive_forwarding.probes"].get<double>(), 4, 1);
  EXPECT_GT(result.metric("origin_served"), 400);
  EXPECT_EQ(result.drops("handler"), 0);
  EXPECT_EQ(run(two_ways(R"({"routers": [{"select": ["a"], "chain": [{"use": "adaptive_forwarding"}]}]})"))
                .metric("p99_latency_ms"),
            6);
}

TEST(AdaptiveForwarding, LeavesAWayThatFailsWithoutAnyRoutingAndComesBackToIt) {
  for (const char* failure : {R"({"state": "down"})", R"({"loss": 1})"}) {
    Json job = two_ways(R"({"routing": {"use": "none"}, "requests": {"count": 2000, "log": true}})");
    job["events"] = {patched({{"at", "25s"}, {"a", "y"}, {"b", "o"}}, failure),
                     Json::parse(R"({"at": "30s", "a": "y", "b": "o", "state": "up", "loss": 0})")};
    const Result result = run(job);
    EXPECT_EQ(result.metric("failed"), 0) << failure;
    EXPECT_LT(result.metric("retries"), 30) << failure;
    EXPECT_EQ(result.table("requests.csv").back().at("latency_ms"), "6") << failure;
  }
}

TEST(AdaptiveForwarding, RefusesARequestThatHasNoWayLeft) {
  const Result result = run(
      two_ways(R"({"routing": {"use": "none"}, "events": [{"at": "1s", "router": "o", "state": "down"}]})"));
  EXPECT_EQ(result.metric("refused"), 400);
}

TEST(AdaptiveForwarding, AvoidsANeighborThatRefusesButNotARefusalOfItsOwnRouter) {
  for (const char* chain : {R"([{"use": "adaptive_forwarding"}, {"use": "congested"}])",
                            R"([{"use": "congested"}, {"use": "adaptive_forwarding"}])"}) {
    for (const auto& [router, refused] : {std::pair("s", 0), {"a", 400}}) {
      Json job = two_ways("{}");
      job["routers"].push_back({{"select", {router}}, {"chain", Json::parse(chain)}});
      EXPECT_EQ(run(job).metric("refused"), refused) << router << chain;
    }
  }
}

TEST(AdaptiveForwarding, AProbeIsNoSecondRequestAtItsOwnRouter) {
  const Result result =
      run(two_ways(R"({"content": {"objects": 1000000}, "routers": [{"select": ["a"], "chain": [
    {"use": "cache", "capacity": 100, "admit": "second_request"}, {"use": "adaptive_forwarding"}]}]})"));
  EXPECT_GT(counter(result, "adaptive_forwarding.probes"), 5);
  EXPECT_LE(total_in(result.table("routers.csv"), "objects_held"), 1);
}

TEST(AdaptiveForwarding, ComesAfterASearchAndLetsThatLeadARequestBack) {
  Json job = torus_job(
      R"({"topology": {"generate": "ring", "routers": 6, "width": null, "height": null}, "links": {"loss": 0}})");
  Json& chain = job["routers"][0]["chain"];
  chain.push_back({{"use", "adaptive_forwarding"}, {"probe_interval", "50ms"}});
  for (const Json& search : searches()) {
    if (search["use"] == "adaptive_forwarding") continue;
    chain[1] = search;
    const Result result = run(job);
    EXPECT_EQ(result.metric("failed"), 0) << search;
    EXPECT_EQ(result.drops("no_receiver"), 0) << search;
  }
  std::swap(chain[1], chain[2]);
  EXPECT_THAT(refusal(job), HasSubstr("adaptive_forwarding has to come after"));
}

TEST(AdaptiveForwarding, NeverLoopsAndAnswersAllOnAnyNetwork) {
  check_property(60, [] {
    Json job = torus_job(
        R"({"topology": null, "links": {"loss": 0, "jitter": "4ms", "reorder": true}, "requests": {"count": 500, "timeout": "2s"},
      "routers": [{"select": "all", "chain": [{"use": "loop_watch"}]},
                  {"chain": [{"use": "loop_watch"}, {"use": "cache", "capacity": 10}, {"use": "adaptive_forwarding", "probe_interval": "20ms"}]}]})");
    job["seed"] = pick(0, 1000);
    job["topology"] = {{"generate", "barabasi_albert"}, {"routers", pick(5, 25)}, {"attach", pick(1, 3)}};
    job["routers"][1]["select"] = {{"random", pick(0, 1) == 0 ? "100%" : "50%"}};
    job["routers"][1]["chain"][1]["aggregate"] = pick(0, 1) == 0;
    const Result result = run(job);
    RC_ASSERT(counter(result, "loops") == 0);
    RC_ASSERT(result.metric("completed") == 500);
  });
}

}  // namespace
}  // namespace litebed::test
