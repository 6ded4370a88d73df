#include "support/property.hpp"

#include <sstream>

#include <fmt/format.h>
#include <litebed/application.hpp>

namespace litebed::test {

void check_property(int cases, const std::function<void()>& property) {
  rc::detail::TestParams params;
  params.seed = 1;
  params.maxSuccess = std::max(3, cases / kSlowdown);
  const auto result = rc::detail::checkTestable([&] { property(); }, rc::detail::TestMetadata{}, params);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << message.str();
}

int pick(int least, int most) { return *rc::gen::resize(100, rc::gen::inRange(least, most + 1)); }

namespace {

/// Asks for twelve random objects, two at a time.
class RandomFetcher final : public Application {
  void on_start(Router& router) override {
    for (int parallel = 0; parallel < 2; ++parallel) fetch(router);
  }
  void on_receive(Packet& answer, Router& router) override {
    router.count(answer.kind == PacketKind::response ? Name("fetched") : Name("not_fetched"));
    fetch(router);
  }
  bool transfer(State& state) override {
    state(asked_);
    return true;
  }
  void fetch(Router& router) {
    if (asked_++ < 12) router.request(static_cast<ObjectId>(router.random().below(20)));
  }

  int asked_ = 0;
};
LITEBED_APPLICATION(RandomFetcher, "random_fetcher")

Json one_of(const std::vector<const char*>& choices) {
  return Json::parse(choices[static_cast<std::size_t>(pick(0, static_cast<int>(choices.size()) - 1))]);
}

Json random_link() {
  return {{"delay", fmt::format("{}ms", pick(1, 8))},
          {"jitter", one_of({"0", R"("500us")"})},
          {"reorder", pick(0, 1) == 1},
          {"bandwidth", one_of({R"("1Mbps")", R"("100Mbps")"})},
          {"loss", one_of({"0", R"("3%")", R"({"good_to_bad": "2%", "bad_to_good": "30%"})"})},
          {"queue", one_of({R"({"packets": 3})", R"({"policy": "red", "weight": 0.2})",
                            R"({"policy": "codel"})", R"({"policy": "drophead", "bytes": "4kB"})",
                            R"({"policy": "pie", "burst": 0, "target": "1ms", "update": "1ms"})"})}};
}

}  // namespace

Json searches() {
  return Json::parse(R"([{"use": "breadcrumbs", "timeout": "1s"},
    {"use": "breadcrumbs", "timeout": "1s", "download": "query", "max_stretch": 2},
    {"use": "coordinated", "refresh": "50ms"}, {"use": "neighbor_search", "period": "30ms", "radius": 2},
    {"use": "nearby_search", "refresh_after": "30%", "download": "shortest"},
    {"use": "random_walk", "ttl": "10ms", "hop_rate": 1000}, {"use": "random_walk", "ttl": "10ms", "hop_rate": 1000, "stateful": true},
    {"use": "scoped_flooding", "radius": 2, "wait": "10ms"}, {"use": "partition"}, {"use": "hash_routing"},
    {"use": "hash_routing", "delivery": "hybrid_sm"}, {"use": "shadow_requests"},
    {"use": "adaptive_forwarding", "probe_interval": "20ms"}, {"use": "occupancy", "objects": [1]},
    {"use": "fin", "radius": 2, "iterations": 4, "settling": 4, "interval": "5ms", "breadth": 3, "learn": "10ms"}])");
}

Json random_plain_job() {
  const int routers = pick(5, 14);
  Json job = torus_job(R"({"topology": null, "requests": {"warmup": 20, "count": 200}})");
  job["seed"] = pick(0, 1000);
  job["topology"] = {{"generate", "barabasi_albert"}, {"routers", routers}, {"attach", pick(1, 3)}};
  job["links"] = random_link();
  job["routing"] = one_of(
      {R"({"multipath": true})", R"({"use": "sym", "convergence": "20ms"})", R"({"metric": "delay"})"});
  Json& cache = job["routers"][0]["chain"][0];
  cache["policy"] = one_of({R"("lru")",
                            R"("fifo")",
                            R"("random")",
                            R"("lfu")",
                            R"("perfect_lfu")",
                            R"("lfu_da")",
                            R"("gdsf")",
                            R"("slru")",
                            R"("climb")",
                            R"("arc")",
                            R"("s3_fifo")",
                            R"("sieve")",
                            R"("clock")",
                            R"("two_q")",
                            R"({"use": "lirs", "hir": "40%"})",
                            R"({"use": "hyperbolic", "samples": 2})",
                            R"("w_tiny_lfu")",
                            R"({"use": "ttl", "ttl": "40ms"})",
                            R"({"use": "static", "placement": "tpp_c"})",
                            R"({"use": "reinforced_counter", "decay_rate": 20})"});
  cache["admit"] = one_of(
      {R"("all")", R"("edge")", R"("leave_copy_down")", R"({"probability": 0.5})", R"("move_copy_down")",
       R"("cachedbit")", R"({"use": "prob_cache", "time_window": 2})", R"("betweenness")",
       R"({"use": "second_request", "history": 20})", R"({"use": "size_limit", "most": "1kB"})"});
  cache["capacity"] = one_of({"4", R"("5kB")", R"({"total": "30%", "by": "degree"})"});
  cache["aggregate"] = pick(0, 3) == 0;
  job["routers"][0]["chain"][1] =
      searches()[static_cast<std::size_t>(pick(0, static_cast<int>(searches().size()) - 1))];
  job["routers"].push_back({{"select", pick(0, routers - 1)},
                            {"ingress", "2Mbps"},
                            {"egress", "3Mbps"},
                            {"processing", "100us"},
                            {"iqueue", {{"packets", 5}}}});
  job["apps"] = {
      {{"use", "flow"}, {"at", 0}, {"to", routers - 1}, {"rate", "2Mbps"}, {"size", "1kB"}, {"count", 80}},
      {{"use", "ping"}, {"at", 1}, {"to", pick(2, routers - 1)}, {"interval", "10ms"}, {"count", 30}}};
  job["requests"]["arrivals"] = one_of({R"("poisson")", R"("constant")", R"({"gamma": 0.5})"});
  job["content"].update(
      one_of({"{}", R"({"service_rate": 500, "replicas": 2, "size": {"exponential": "1kB"}})",
              R"({"shot_noise": {"lifetime": "50ms", "period": "1s"}, "deal": "random"})"}));
  const int victim = pick(0, routers - 1);
  Json change = random_link();
  change["at"] = fmt::format("{}ms", pick(1, 200));
  job["events"] = {change,
                   {{"at", "60ms"}, {"router", victim}, {"state", "down"}},
                   {{"at", "130ms"}, {"router", victim}, {"state", one_of({R"("up")", R"("restart")"})}}};
  if (pick(0, 3) == 0) job["duration"] = "250ms";
  job["timeline"] = one_of({"{}", R"({"interval": "30ms", "links": true})"});
  return job;
}

Json random_job() {
  Json job = random_plain_job();
  if (pick(0, 3) == 0) {
    job["routing"] = {{"use", "none"}};
    job["routers"][0]["chain"].push_back({{"use", "link_state"}, {"hello", "50ms"}, {"delay", "2ms"}});
  }
  if (pick(0, 2) == 0) {
    job["content"]["segment"] = "300B";
    if (Json& search = job["routers"][0]["chain"][1]; search.contains("objects")) search["objects"] = {"1/1"};
    job["requests"].update(
        {{"window", one_of({"2", R"("aimd")", R"("cubic")"})}, {"count", 80}, {"retries", 3}});
  }
  job["content"].update(one_of({"{}", R"({"freshness": "80ms", "update_rate": 10, "prefixes": {"1": 2}})"}));
  job["requests"].update(
      one_of({"{}", R"({"groups": [{"name": "late", "select": [1, 3], "start": "40ms"}]})"}));
  if (pick(0, 2) == 0) job["apps"].push_back({{"use", "random_fetcher"}, {"at", {1, 4}}});
  return job;
}

srouter::Placement random_placement(const Json& job, int partitions) {
  srouter::Placement placement;
  for (int router = 0; router < job["topology"]["routers"].get<int>(); ++router) {
    placement.push_back(
        static_cast<srouter::PartitionId>(router < partitions ? router : pick(0, partitions - 1)));
  }
  return placement;
}

Json findings(const Result& result) {
  Json found;
  for (const char* key : {"metrics", "groups", "apps", "counters", "measured_counters", "figures", "drops"})
    found[key] = result.run.at(key);
  for (const char* file : {"links.csv", "objects.csv", "timeline.csv", "link_timeline.csv"})
    found[file] = result.files.contains(file) ? result.files.at(file) : "";
  found["end"] = result.run.at("timing").at("emulated_seconds");
  return found;
}

}  // namespace litebed::test
