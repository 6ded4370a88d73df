#include <cmath>

#include "handlers/walks.hpp"

namespace litebed::test {
namespace {

std::string after_cache(std::string_view handler) {
  return R"([{"use": "cache", "capacity": 1, "admit": "requester"}, )" + std::string(handler) + "]";
}

//  o - m - h - a - b - c     A cache keeps what its own client asked for.
constexpr const char* kTail = "o-m m-h h-a a-b b-c";

TEST(NeighborSearch, FindsACopyWithinItsRadiusOnceItIsAnnounced) {
  for (const std::string use : {"neighbor_search", "nearby_search"}) {
    const auto hits = [&](std::string_view keys, const char* rows) {
      return follow(sketch(kTail, after_cache(patched({{"use", use}}, keys).dump())), rows).metric("hits");
    };
    EXPECT_EQ(hits("{}", "0,b,x\n5,a,x\n"), 1);
    EXPECT_EQ(hits("{}", "0,c,x\n5,a,x\n"), 0);
    EXPECT_EQ(hits(R"({"radius": 2})", "0,c,x\n5,a,x\n"), 1);
    EXPECT_EQ(hits(R"({"period": "100h"})", "0,b,x\n5,a,x\n"), 0);
    EXPECT_EQ(hits(R"({"period": 0, "refresh_after": "10%"})", "0,b,x\n5,a,x\n"), 1);
    EXPECT_EQ(hits(R"({"period": 0, "refresh_after": "10%", "expiry": "4s"})", "0,b,x\n5,a,x\n"), 0);
  }
}

TEST(NeighborSearch, CountsAStaleFilterAsAFalseHitAndAFalseMiss) {
  const Json job = sketch(kTail, after_cache(R"({"use": "nearby_search"})"));
  const Result result = follow(job, "0,b,x\n5,b,y\n5.01,a,x\n5.011,c,y\n", 2);
  EXPECT_EQ(counter(result, "nearby_search.false_hits"), 1);
  EXPECT_EQ(counter(result, "nearby_search.false_misses"), 1);
  EXPECT_EQ(result.metric("mean_hops"), (2 + 3 + 1) / 2.0);
  EXPECT_GT(result.metric("control_bytes"), 0);
}

TEST(NeighborSearch, FiltersErrAtTheRateThatWasSet) {
  Json job = line_job(3, R"({"content": {"objects": 100000, "popularity": "uniform", "origins": [2]},
                             "requests": {"clients": [1], "rate": 10000, "warmup": 100, "count": 10000}})");
  job["routers"] =
      Json::parse(R"([{"select": 1, "chain": [{"use": "neighbor_search"}]}, {"select": 0, "chain": [
    {"use": "cache", "capacity": 1000, "policy": "static", "placement": "urp"}, {"use": "neighbor_search", "false_positives": "5%"}]}])");
  EXPECT_NEAR(counter(run(job), "neighbor_search.false_hits") / 10000, 0.05, 0.012);
}

TEST(ScopedFlooding, FindsTheNearestCopyInItsScopeOrWaitsInVain) {
  const Json job = sketch(kTail, after_cache(R"({"use": "scoped_flooding", "radius": 2, "wait": "10ms"})"));
  EXPECT_EQ(follow(job, "0,c,x\n1,a,x\n").metric("mean_latency_ms"), 4 + 4);
  EXPECT_EQ(follow(job, "0,c,x\n1,h,x\n").metric("mean_latency_ms"), 10 + 4);
  const Json hasty = sketch(kTail, after_cache(R"({"use": "scoped_flooding", "wait": "1ms"})"));
  EXPECT_THAT(follow(hasty, "0,b,x\n1,a,x\n").run["warnings"].dump(), HasSubstr("came after its wait"));
}

TEST(NearestReplica, GoesToACopyUnlessTheOriginIsNearer) {
  const Json job = sketch(kTail, after_cache(R"({"use": "nearest_replica"})"));
  const Result near = follow(job, "0,c,x\n1,a,x\n");
  EXPECT_EQ(near.metric("hits"), 1);
  EXPECT_EQ(near.metric("packet_hops"), 10 + 4);
  EXPECT_EQ(follow(job, "0,c,x\n1,h,x\n").metric("hits"), 0);
}

TEST(Coordinated, StoresNothingThatTheNextHopHasAndSteersToIt) {
  Json job = sketch("a-l a-r l-o r-o", R"([{"use": "cache", "capacity": 1}, {"use": "coordinated"}])");
  job["routing"]["multipath"] = true;
  job["routers"].push_back({{"select", "o"}, {"chain", Json::array()}});
  const Result result = follow(job, "0,r,x\n1,a,x\n2,a,x\n3,a,x\n4,a,x\n5,a,x\n6,a,x\n", 6);
  EXPECT_EQ(column_of(result, "hits"), "0060");
  EXPECT_EQ(column_of(result, "objects_held"), "0010");
}

TEST(Coordinated, EvictsFirstWhatTheNextHopHas) {
  Json job =
      sketch("a-o", R"([{"use": "cache", "capacity": 2, "initial": ["x", "y"]}, {"use": "coordinated"}])");
  job["routers"].push_back(Json::parse(R"({"select": "o", "chain": [
    {"use": "cache", "capacity": 1, "policy": "static", "initial": ["x"]}, {"use": "coordinated"}]})"));
  EXPECT_EQ(column_of(follow(job, "0,o,x\n1,a,z\n2,a,y\n3,a,x\n", 2), "hits"), "11");
}

TEST(Coordinated, KeepsQuietAboutObjectsThatLeaveBeforeTheNewsArrives) {
  const auto control_bytes = [](const char* delay, bool skip_stale) {
    Json job = line_job(
        2,
        R"({"content": {"objects": 1000, "popularity": "uniform", "origins": 1}, "requests": {"rate": 500, "count": 500}})");
    job["links"]["delay"] = delay;
    job["routers"] = Json::parse(
        R"([{"select": "all", "chain": [{"use": "cache", "capacity": 5}, {"use": "coordinated"}]}])");
    job["routers"][0]["chain"][1]["skip_stale"] = skip_stale;
    return run(job).metric("control_bytes");
  };
  EXPECT_EQ(control_bytes("1us", true), control_bytes("1us", false));
  EXPECT_LT(control_bytes("100ms", true), 0.6 * control_bytes("100ms", false));
}

TEST(Breadcrumbs, ABoundedDetourIsLeftBeforeItGetsTooLong) {
  const auto result = [](const char* stretch) {
    return follow(
        sketch(kTail, after_cache(patched({{"use", "breadcrumbs"}, {"timeout", "9s"}}, stretch).dump())),
        "0,c,x\n1,a,x\n");
  };
  EXPECT_EQ(result(R"({"max_stretch": 2.5})").table("objects.csv")[0].at("mean_hops"), "2");
  EXPECT_EQ(counter(result(R"({"max_stretch": 2})"), "breadcrumbs.too_far"), 1);
  EXPECT_EQ(result(R"({"max_stretch": 2})").metric("mean_hops"), 5);
}

TEST(ShadowRequests, CountWhatThePlainRouteWouldHaveFound) {
  const Json job =
      sketch(kTail, after_cache(R"({"use": "shadow_requests"}, {"use": "breadcrumbs", "timeout": "9s"})"));
  const Result result = follow(job, "0,b,x\n1,a,x\n2,c,x\n", 2);
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(counter(result, "shadow_requests.hits"), 1);
  EXPECT_EQ(result.metric("control_bytes"), 0);
}

TEST(ShadowRequests, FindWhatTheRealOnesDoWhereNothingSearches) {
  for (const auto& [delay, admit] : {std::pair{"0ms", "all"}, {"1ms", "all"}, {"1ms", "move_copy_down"}}) {
    Json job = line_job(4, R"({"content": {"objects": 50, "popularity": {"zipf": 0.8}, "origins": [0]},
                                 "requests": {"rate": 0.01, "warmup": 100, "count": 2000}})");
    job["links"]["delay"] = delay;
    job["routers"] = {
        {{"select", "all"},
         {"chain", {{{"use", "cache"}, {"capacity", 5}, {"admit", admit}}, {{"use", "shadow_requests"}}}}}};
    const Result result = run(job);
    EXPECT_EQ(counter(result, "shadow_requests.hits"), result.metric("hits")) << delay << admit;
  }
}

TEST(Breadcrumbs, LeaveATrailWhoseLinkIsDown) {
  Json job = sketch("a-m b-m m-o b-o", after_cache(R"({"use": "breadcrumbs", "timeout": "90s"})"));
  job["routers"].push_back(
      Json::parse(R"({"select": ["m", "b", "o"], "chain": [{"use": "breadcrumbs", "timeout": "90s"}]})"));
  job["events"] = Json::parse(R"([{"at": "1s", "a": "a", "b": "m", "state": "down"}])");
  const Result result = follow(job, "0,a,x\n2,b,x\n");
  EXPECT_EQ(result.metric("completed"), 1);
  EXPECT_EQ(result.metric("retries"), 0);
}

TEST(Floods, ReachAllWithinTheRadiusWhateverTheRoutesGoBy) {
  // The route from c to a is the long way round.
  for (const char* search : {R"({"use": "nearby_search", "radius": 2})",
                             R"({"use": "scoped_flooding", "radius": 2, "wait": "50ms"})"}) {
    Json job = sketch("a-c a-d d-e e-c a-o c-o", after_cache(search));
    for (const int link : {0, 4, 5}) job["topology"]["links"][static_cast<std::size_t>(link)]["weight"] = 10;
    const Result result = follow(job, "0,c,x\n3,a,x\n");
    EXPECT_EQ(result.metric("hits"), 1) << search;
    EXPECT_EQ(result.table("routers.csv").back().at("hits"), "0") << search;
  }
}

TEST(Aggregation, WarnsWhenAResponseTakesAnotherWayBack) {
  Json job = torus_job();
  job["routers"][0]["chain"] = Json::parse(
      R"([{"use": "cache", "capacity": 5, "aggregate": true}, {"use": "hash_routing", "delivery": "asymmetric"}])");
  EXPECT_THAT(run(job).run["warnings"].dump(), HasSubstr("another way back"));
}

TEST(RandomWalk, ThatIsStatefulGoesBackFromADeadEnd) {
  Json job = sketch("m-a m-b m-c m-d m-e a-o", R"([{"use": "cache", "capacity": 1, "policy": "static"},
                                                {"use": "random_walk", "ttl": "9s", "hop_rate": 1000, "stateful": true}])");
  job["routers"][0]["select"] = {"m", "a", "b", "c", "d", "e"};
  job["routers"].push_back(job["routers"][0]);
  job["routers"][1]["select"] = {"e"};
  job["routers"][1]["chain"][0]["initial"] = {"x"};
  EXPECT_EQ(follow(job, "0,a,x\n1,b,x\n2,c,x\n3,d,x\n4,m,x\n", 5).metric("hits"), 5);
  EXPECT_EQ(counter(follow(job, "0,a,x\n1,a,y\n"), "random_walk.hops"), 2 + 2 * 3);
}

/// One domain of six routers, each of which holds the object a tenth of the time.
Result walk_a_domain(std::string_view keys) {
  Json job = Json::parse(R"({"clock": "virtual", "topology": {"generate": "tiers", "tiers": 1, "routers": 6},
    "content": {"objects": 1, "popularity": "uniform", "origins": [0]},
    "requests": {"clients": {"tier": 1}, "rate": 0.1, "warmup": 100, "count": 20000},
    "routers": [{"select": {"tier": 1}, "chain": [{"use": "cache", "policy": "reinforced_counter", "decay_rate": 1}]}]})");
  job["routers"][0]["chain"].push_back(patched({{"use", "random_walk"}, {"hop_rate", 1000}}, keys));
  return run(job);
}

TEST(RandomWalk, MissesAsOftenAsTheoryHasIt) {
  EXPECT_NEAR(1 - walk_a_domain(R"({"ttl": "5ms"})").metric("hit_ratio"),
              0.9 * std::pow(0.1 * std::exp(-1) + 0.9, 5), 0.015);
  EXPECT_NEAR(1 - walk_a_domain(R"({"ttl": "50ms", "stateful": true})").metric("hit_ratio"), std::pow(0.9, 6),
              0.015);
  EXPECT_EQ(counter(walk_a_domain(R"({"ttl": {"default": "5ms", "objects": {"1": 0}}})"), "random_walk.hops"),
            0);
}

TEST(RandomWalk, EndsAtItsLimit) {
  Json job = sketch("a-b a-o", R"([{"use": "random_walk", "ttl": "7ms", "hop_rate": 1e-6}])");
  job["routers"][0]["select"] = {"a", "b"};
  EXPECT_EQ(follow(job, "0,a,x\n").metric("mean_latency_ms"), 7 + 2);
}

/// The only cache is on k, two links off the route from a.
Result through_one_cache(std::string_view handler, const char* rows = "0,a,x\n") {
  Json job = sketch("a-h h-o h-j j-k", "[" + std::string(handler) + "]");
  job["routers"].push_back(
      {{"select", "k"}, {"chain", {{{"use", "cache"}, {"capacity", 1}}, Json::parse(handler)}}});
  return follow(job, rows);
}

TEST(HashRouting, DeliversInEachOfItsWays) {
  const auto outcome = [](std::string_view keys) {
    const Result result = through_one_cache(patched({{"use", "hash_routing"}}, keys).dump());
    return std::tuple(result.metric("mean_hops"), result.metric("mean_download_hops"),
                      column_of(result, "objects_held").back(), result.metric("footprint_reduction"));
  };
  EXPECT_EQ(outcome("{}"), std::tuple(6, 6, '1', -2));
  EXPECT_EQ(outcome(R"({"delivery": "asymmetric"})"), std::tuple(6, 2, '0', 0));
  EXPECT_EQ(outcome(R"({"delivery": "multicast"})"), std::tuple(6, 2, '1', -1));
  EXPECT_EQ(outcome(R"({"delivery": "hybrid_sm"})"), std::tuple(6, 2, '1', -1));
  EXPECT_EQ(outcome(R"({"delivery": "hybrid_am"})"), std::tuple(6, 2, '0', 0));
  EXPECT_EQ(outcome(R"({"delivery": "hybrid_am", "max_stretch": "70%"})"), std::tuple(6, 2, '1', -1));
}

TEST(HashRouting, AtSomeRoutersDeliversAsIfAllRanIt) {
  std::string rows;
  for (int second = 0; second < 10; ++second)
    rows += std::to_string(second) + ",c," + std::to_string(second % 2) + "\n";
  for (const auto& [delivery, hits] :
       {std::pair("symmetric", 8), {"asymmetric", 4}, {"multicast", 8}, {"hybrid_sm", 8}, {"hybrid_am", 4}}) {
    const Json handler{{"use", "hash_routing"}, {"delivery", delivery}};
    Json job = sketch("c-A A-X X-o X-B", Json{{{"use", "cache"}, {"capacity", 5}}, handler}.dump());
    job["routers"][0]["select"] = {"A", "B"};
    const Result at_some = follow(job, rows, 10);
    job["routers"].push_back({{"select", {"c", "X", "o"}}, {"chain", {handler}}});
    EXPECT_EQ(at_some.run["metrics"], follow(job, rows, 10).run["metrics"]) << delivery;
    EXPECT_EQ(at_some.metric("hits"), hits) << delivery;
    EXPECT_THAT(at_some.warnings(), ElementsAre());
  }
}

TEST(HashRouting, WarnsOfAClientThatItCannotSteerFromTheStart) {
  Json job = sketch("c-X X-o X-B", R"([{"use": "cache", "capacity": 5}, {"use": "hash_routing"}])");
  job["routers"][0]["select"] = {"B"};
  EXPECT_THAT(follow(job, "0,c,x\n").warnings(),
              ElementsAre(HasSubstr("the client at c heads for the origin")));
}

TEST(Partition, SendsEachClientToItsCache) {
  const Result result = through_one_cache(R"({"use": "partition"})", "0,a,x\n1,a,x\n");
  EXPECT_EQ(result.metric("hits"), 1);
  EXPECT_EQ(result.metric("mean_hops"), 3);
}

Json uniform_ring(std::string_view chain) {
  Json job = line_job(
      6,
      R"({"topology": {"generate": "ring"}, "content": {"objects": 120, "popularity": "uniform", "origins": [0]},
                             "requests": {"rate": 1, "warmup": 1000, "count": 10000}})");
  job["routers"] = {{{"select", "all"}, {"chain", Json::parse(chain)}}};
  return job;
}

TEST(HashRouting, MakesOneCacheOfAllThoseInACluster) {
  Json job = uniform_ring(R"([{"use": "cache", "capacity": 10}, {"use": "hash_routing"}])");
  EXPECT_NEAR(run(job).metric("hit_ratio"), 0.5, 0.02);
  job["routers"].push_back(job["routers"][0]);
  job["routers"][1]["select"] = {2, 3, 4};
  job["routers"][1]["chain"][1]["cluster"] = "far";
  EXPECT_NEAR(run(job).metric("hit_ratio"), 0.25, 0.02);
  for (Json& entry : job["routers"]) entry["chain"][1]["ask"] = "every_cluster";
  EXPECT_GT(run(job).metric("hit_ratio"), 0.28);
}

TEST(HashRouting, KeepsALocalCacheAtTheEdgeOrOnThePath) {
  const auto local_hits = [](const char* local) {
    Json job = sketch(
        "a-h h-o h-j j-k",
        R"([{"use": "cache", "capacity": 1}, {"use": "cache", "capacity": 1}, {"use": "hash_routing"}])");
    job["routers"][0]["chain"][2]["local"] = local;
    return follow(job, "0,a,x\n1,a,x\n2,h,x\n", 2).metric("mean_hops");
  };
  EXPECT_EQ(local_hits("on_path"), 0);
  EXPECT_GT(local_hits("edge"), 0);
}

TEST(Fin, TwoRoutersSplitTheObjectsAndBothGain) {
  Json job = line_job(
      3, R"({"links": {"delay": "1ms"}, "content": {"popularity": {"list": [4, 3, 1]}, "origins": [2]},
                             "requests": {"clients": [0, 1], "rate": 20, "warmup": 800, "count": 2000}})");
  job["routers"] = Json::parse(
      R"([{"select": [0, 1], "chain": [{"use": "cache", "capacity": 1}, {"use": "fin", "radius": 1}]}])");
  const Result result = run(job);
  // One has 4 + 3 / 2 in place of 4, and the other 3 + 4 / 2.
  EXPECT_NEAR(result.run["figures"]["fin.gain"], (0.375 + 0.25) / 2, 1e-6);
  EXPECT_NEAR(result.metric("hit_ratio"), 7.0 / 8, 0.03);
  EXPECT_TRUE(result.run["warnings"].empty());
  EXPECT_THAT(run(patched(job, R"({"requests": {"warmup": 0}})")).run["warnings"].dump(),
              HasSubstr("while fin was bargaining"));
}

}  // namespace
}  // namespace litebed::test
