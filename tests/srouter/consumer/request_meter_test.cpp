// The metrics count all that a strategy causes.
#include <litebed/handler.hpp>

#include "support/property.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

/// Asks for the next object whenever its own client asks for one.
class Prefetcher final : public Handler {
 public:
  explicit Prefetcher(const Params& params) : way_(params.choice("way", {"fresh", "copy", "timer"})) {}

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind != PacketKind::request || packet.field("extra") != 0) return Verdict::pass;
    router.count("asked");
    if (way_ == "timer") {
      router.set_timer(std::chrono::milliseconds(1), packet.object);
    } else {
      ask_after(packet.object, way_ == "copy" ? packet : Packet(), router);
    }
    return Verdict::pass;
  }

  void on_timer(std::uint64_t tag, Router& router) override {
    ask_after(static_cast<ObjectId>(tag), {}, router);
  }
  void on_finish(Router& router) override { router.count("finished"); }

 private:
  static void ask_after(ObjectId object, Packet extra, Router& router) {
    extra.kind = PacketKind::request;
    extra.object = (object + 1) % 10;
    extra.destination = router.catalog().origin(extra.object);
    extra.size = {64};
    extra.set_field("extra", 1);
    router.send(extra);
  }

  std::string way_;
};
LITEBED_HANDLER(Prefetcher, "prefetcher")

Json prefetching(const char* way) {
  Json job = line_job(
      3, R"({"links": {"delay": "1ms"}, "content": {"objects": 10, "popularity": "uniform", "origins": [2]},
    "requests": {"clients": [0], "rate": 1, "arrivals": "constant", "warmup": 5, "count": 10}})");
  job["routers"] = {{{"select", {0}}, {"chain", {{{"use", "prefetcher"}, {"way", way}}}}}};
  return job;
}

TEST(Traffic, APrefetchCostsWhatItCarriesHoweverItIsSent) {
  for (const char* way : {"fresh", "copy", "timer"}) {
    SCOPED_TRACE(way);
    const Result result = run(prefetching(way), {}, {0, 1, 1});
    EXPECT_EQ(result.metric("footprint_reduction"), -1);
    EXPECT_EQ(result.metric("origin_served"), 20);
    EXPECT_EQ(result.metric("origin_requests"), 10);
    EXPECT_EQ(result.metric("link_bytes"), 20 * 2 * 1064);
    EXPECT_EQ(total_in(result.table("links.csv"), "carried_bytes"), 30 * 2 * 1064);
  }
}

TEST(Traffic, AnotherObjectDoesNotAnswerTheClientWhoseRequestWasCopied) {
  Json job = prefetching("copy");
  job["content"]["popularity"] = {{"list", {1, 0, 0, 0, 0, 0, 0, 0, 0, 0}}};
  job["routers"].push_back(Json::parse(
      R"({"select": [1], "chain": [{"use": "cache", "capacity": 1, "policy": "static", "initial": [2]}]})"));
  const Result result = run(job);
  EXPECT_EQ(result.metric("hits"), 0);
  EXPECT_EQ(result.metric("mean_latency_ms"), 4);
  EXPECT_EQ(total_in(result.table("routers.csv"), "lookups"), 10);
}

TEST(Traffic, MeasuredCountersLeaveOutTheWarmUpOrSayThatTheyCannot) {
  const Result result = run(prefetching("fresh"));
  EXPECT_EQ(result.run["counters"]["asked"], 15);
  EXPECT_EQ(result.run["measured_counters"]["asked"], 10);
  EXPECT_THAT(result.notices(), ElementsAre(HasSubstr("\"finished\" is counted when the run ends")));
}

TEST(Traffic, AHitOnTheCopyThatTheFirstTryLeftIsARetryHit) {
  Json job = job_on_links("h-e e-o", R"([{"use": "cache", "capacity": 500}])");
  job["routers"][0]["select"] = {"e"};
  job["topology"]["links"][0]["loss"] = "20%";
  job["requests"]["retries"] = 30;
  std::string rows;
  for (int object = 0; object < 300; ++object)
    rows += std::to_string(object) + ",h," + std::to_string(object) + "\n";
  const Result result = run_with_trace(job, rows, 300);
  EXPECT_GT(result.metric("hits"), 30);
  EXPECT_EQ(result.metric("retry_hits"), result.metric("hits"));
  EXPECT_EQ(result.metric("origin_served"), 300);
  EXPECT_EQ(result.metric("footprint_reduction"), 0);
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("retry_hits")));
}

TEST(Traffic, StretchAndOffPathHitsGoByTheRouteToTheOrigin) {
  const auto last_of = [](const std::string& rows) {
    Json job =
        job_on_links("c-m m-n n-o m-s", R"([{"use": "cache", "capacity": 1}, {"use": "nearest_replica"}])");
    job["routers"].push_back(Json::parse(R"({"select": ["c", "m"], "chain": [{"use": "nearest_replica"}]})"));
    return run_with_trace(job, rows);
  };
  const Result aside = last_of("0,s,x\n1,n,y\n2,c,x\n");
  EXPECT_EQ(aside.metric("off_path_hits"), 1);
  EXPECT_NEAR(aside.metric("path_stretch"), 2.0 / 3, 1e-9);
  EXPECT_EQ(aside.metric("miss_ratio"), 0);
  const Result on_the_way = last_of("0,n,x\n1,c,x\n");
  EXPECT_EQ(on_the_way.metric("hits"), 1);
  EXPECT_EQ(on_the_way.metric("off_path_hits"), 0);
  const Result missed = last_of("0,c,x\n");
  EXPECT_EQ(missed.metric("path_stretch"), 1);
  EXPECT_EQ(missed.metric("byte_miss_ratio"), 1);
  EXPECT_TRUE(last_of("0,o,x\n").run["metrics"]["path_stretch"].is_null());
}

TEST(Traffic, WithMultipathEveryShortestPathIsTheRoute) {
  for (const bool multipath : {false, true}) {
    Json job =
        job_on_links("c-a c-b a-o b-o", R"([{"use": "cache", "capacity": 1}, {"use": "nearest_replica"}])");
    job["routing"] = {{"multipath", multipath}};
    EXPECT_EQ(run_with_trace(job, "0,b,x\n1,c,x\n").metric("off_path_hits"), multipath ? 0 : 1);
  }
}

/// Every search, and the strategies that change responses on their way.
Json all_strategies() {
  Json strategies = searches();
  for (const Json& more : Json::parse(R"([{"use": "nearest_replica"}, {"use": "directory"},
      {"use": "hash_routing", "delivery": "multicast"}, {"use": "hash_routing", "delivery": "asymmetric"},
      {"use": "hash_routing", "delivery": "hybrid_am", "max_stretch": "90%"}, {"use": "end_to_end_re", "memory": "5kB"},
      {"use": "network_wide_re", "manifest": [{"origin": 0, "client": 4, "from": 0, "to": 1, "capacity": "5kB"}]}])"))
    strategies.push_back(more);
  return strategies;
}

TEST(Traffic, MetricsAgreeWithTheLinksOwnCountsForEveryStrategyWithLoss) {
  for (const Json& strategy : all_strategies()) {
    SCOPED_TRACE(strategy.dump());
    check_property(5, [&] {
      // Without a warm-up all is measured, and requests of no size leave the responses' bytes alone.
      Json job = patched(random_plain_job(),
                         R"({"apps": null, "events": null, "duration": null, "links": {"loss": "3%"},
        "requests": {"warmup": 0, "size": "0B", "log": true}, "content": {"replicas": 1, "size": "1kB", "origins": [0]},
        "routing": {"multipath": false}})");
      job["routers"][0]["chain"][1] = strategy;
      if (strategy["use"].get<std::string>().ends_with("_re")) job["routers"][0]["chain"].erase(0);
      const Result result = run(job);
      const double carried = total_in(result.table("links.csv"), "carried_bytes");
      RC_ASSERT(result.metric("link_bytes") == total_in(result.table("links.csv"), "measured_bytes"));
      RC_ASSERT(result.metric("link_bytes") + result.metric("control_bytes") == carried);
      RC_ASSERT(result.metric("measured_control_bytes") == result.metric("control_bytes"));
      RC_ASSERT(result.metric("origin_served") >= result.metric("origin_requests"));
      RC_ASSERT(result.run["measured_counters"] == result.run["counters"]);

      const Rows plain =
          run(patched(job, R"({"routers": null, "links": {"loss": 0, "bandwidth": null, "queue": null}})"))
              .table("requests.csv");
      std::map<std::string, double> links_to_origin;
      for (const auto& row : plain) links_to_origin[row.at("client")] = std::stod(row.at("hops"));
      double without_caches = 0;
      double retry_hits = 0;
      for (const auto& row : result.table("requests.csv")) {
        if (!row.at("served_by").empty()) without_caches += 1000 * links_to_origin.at(row.at("client"));
        if (row.at("outcome") == "hit" && row.at("retries") != "0") ++retry_hits;
      }
      RC_ASSERT(result.metric("retry_hits") <= retry_hits);
      RC_ASSERT(std::abs(result.metric("footprint_reduction") -
                         (1 - result.metric("link_bytes") / without_caches)) < 1e-12);
    });
  }
}

}  // namespace
}  // namespace litebed::test
