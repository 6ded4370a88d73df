#include "support/property.hpp"

namespace litebed::test {
namespace {

Json pinged_ring(std::string_view handler, std::string_view patch) {
  Json job =
      line_job(6, R"({"topology": {"generate": "ring"}, "links": {"delay": "5ms"}, "routing": {"use": "none"},
    "apps": [{"use": "ping", "at": 0, "to": 2, "start": "1.05s", "interval": "100ms", "count": 200}]})");
  job["routers"] = {{{"select", "all"}, {"chain", {patched({{"use", "link_state"}}, handler)}}}};
  return patched(job, patch);
}

TEST(LinkState, NoticesAFailureByCarrierOrElseBySilence) {
  const auto lost = [](std::string_view handler, std::string_view change) {
    Json job = pinged_ring(handler, "{}");
    job["events"].push_back(patched({{"at", "5.5s"}, {"a", 1}, {"b", 2}}, change));
    const Result result = run(job);
    EXPECT_EQ(result.app("ping", "rtt_max_ms"), 40);
    EXPECT_EQ(result.drops("handler"), 0);
    return 200 - result.app("ping", "received");
  };
  EXPECT_EQ(lost("{}", R"({"state": "down"})"), 0);
  // The last greeting came at 5.005 s, and the first tick 4 s after that is at 10 s.
  EXPECT_EQ(lost(R"({"carrier": false})", R"({"state": "down"})"), 45);
  EXPECT_EQ(lost(R"({"hello": "100ms"})", R"({"loss": 1})"), 4);
  EXPECT_EQ(lost("{}", R"({"a": null, "b": null, "from": 2, "to": 1, "state": "down"})"), 0);
  EXPECT_EQ(lost("{}", R"({"weight": 10})"), 0);
}

TEST(LinkState, ARouterThatRestartsGetsTheNetworkFromItsNeighbors) {
  const Result result =
      run(pinged_ring("{}", R"({"events": [{"at": "5.5s", "router": [0, 1], "state": "restart"}]})"));
  EXPECT_GE(result.app("ping", "received"), 199);
  EXPECT_EQ(result.app("ping", "rtt_median_ms"), 20);
}

TEST(LinkState, SendsOnlyGreetingsOnceItHasConverged) {
  const Result result = run(pinged_ring("{}", R"({"apps": null, "duration": "12.5s",
    "content": {"objects": 1, "popularity": "uniform", "origins": [0]}, "requests": {"clients": [0], "rate": 1, "warmup": "2.5s"}})"));
  EXPECT_EQ(result.metric("measured_control_bytes"), 10 * 12 * 48);
}

TEST(LinkState, ConvergesToTheComputedRoutesDespiteLossAndFailures) {
  check_property(40, [] {
    Json job = torus_job(
        R"({"topology": null, "links": {"loss": "30%", "bandwidth": null}, "routers": null, "routing": null,
      "content": {"origins": "all"}, "requests": {"warmup": null, "count": 300, "groups": [{"select": "all", "start": "3s"}]},
      "events": [{"at": "300ms", "link": {"random": 2}, "state": "down"}, {"at": "400ms", "link": {"random": 3}, "weight": 2.5},
                 {"at": "500ms", "router": {"random": 2}, "state": "restart"}, {"at": "600ms", "link": {"random": 1}, "state": "up"},
                 {"at": "2s", "loss": 0}]})");
    job["seed"] = pick(0, 1000);
    job["topology"] = {{"generate", "barabasi_albert"}, {"routers", pick(6, 20)}, {"attach", pick(2, 3)}};
    const auto traffic = [](const Result& result) {
      std::string bytes;
      for (const auto& row : result.table("links.csv")) bytes += row.at("measured_bytes") + " ";
      return bytes;
    };
    const std::string computed = traffic(run(job));
    RC_ASSERT(
        traffic(run(patched(
            job,
            R"({"routing": {"use": "none"}, "routers": [{"select": "all", "chain": [{"use": "link_state", "hello": "100ms"}]}]})"))) ==
        computed);
  });
}

TEST(LinkState, LeadsAClientToTheReplicaThatItCanReach) {
  const Result result =
      run(pinged_ring("{}", R"({"apps": null, "events": [{"at": "1s", "router": 1, "state": "down"}],
    "content": {"objects": 1, "popularity": "uniform", "origins": [1, 3], "replicas": 2},
    "requests": {"clients": [0], "rate": 10, "warmup": "2s", "count": 10}})"));
  EXPECT_EQ(result.metric("completed"), 10);
  EXPECT_EQ(result.metric("mean_hops"), 3);
}

TEST(LinkState, IsRefusedBesideComputedRoutes) {
  EXPECT_THAT(refusal(pinged_ring("{}", R"({"routing": null})")), HasSubstr("\"none\""));
  EXPECT_THAT(refusal(pinged_ring("{}", R"({"routing": {"convergence": "1s"}})")),
              HasSubstr("routing.convergence"));
}

}  // namespace
}  // namespace litebed::test
