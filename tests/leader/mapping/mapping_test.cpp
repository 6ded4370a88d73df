#include "leader/mapping/mapping.hpp"

#include <numeric>

#include "leader/mapping/brute_force.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

using leader::Host;

Host host_with(std::size_t number, double cores, double load) {
  const leader::Resources capacity{{cores, 1e10, 1e10, 1e10}};
  return {"h" + std::to_string(number), capacity, capacity, load};
}

TEST(Mapping, BothMethodsAreNearBruteForceAndWithinTheHosts) {
  check_property(100, [] {
    const int routers = pick(2, 7);
    leader::PlacementProblem problem{
        std::vector<leader::PlacementProblem::Item>(static_cast<std::size_t>(routers), {{{1, 0, 0, 0}}, 1}),
        {}};
    for (std::size_t host = 0; host < 3; ++host)
      problem.hosts.push_back(host_with(host, pick(1, 4), pick(1, 100) / 100.0));
    const double best = best_by_brute_force(problem);
    for (const std::string method : {"routers", "groups"}) {
      Json job =
          line_job(routers, R"({"duration": "1s", "links": {"delay": "1ms"}, "resources": {"cpu": 1}})");
      job["placement"] = {{"method", method}};
      const auto experiment = LoadedJob(job)->prepare(0);
      if (best == 0) {
        RC_ASSERT_THROWS_AS(leader::map_routers(*experiment, problem.hosts), leader::DoesNotFit);
        continue;
      }
      const results::Layout layout = leader::map_routers(*experiment, problem.hosts).value().layout;
      std::vector<std::uint32_t> host_of;
      for (const auto partition : layout.placement)
        host_of.push_back(static_cast<std::uint32_t>(layout.hosts[partition][1] - '0'));
      const auto judged = leader::evaluate(problem, host_of);
      RC_ASSERT(judged.has_value());
      // Groups trade some of the objective for fewer cut links.
      RC_ASSERT(judged->objective >= (method == "routers" ? 0.999 : 0.7) * best);
    }
  });
}

TEST(Mapping, CutsTheLongLinkAndTakesTheLightestHosts) {
  const Json job = line_job(8, R"({"clock": "real", "duration": "1s", "placement": {"hosts": 2},
    "links": {"delay": "10us", "overrides": [{"a": 3, "b": 4, "delay": "20ms"}]}})");
  const auto mapping = leader::map_routers(*LoadedJob(job)->prepare(0),
                                           {host_with(0, 1, 0.9), host_with(1, 1, 0.1), host_with(2, 1, 0.2)})
                           .value();
  EXPECT_THAT(mapping.layout.hosts, testing::UnorderedElementsAre("h1", "h2"));
  EXPECT_EQ(mapping.least_cut_delay, std::chrono::milliseconds(20));
}

TEST(Mapping, SharesFollowTheHostsCoresAndALargeShareGetsSeveralThreads) {
  const Json job = torus_job(R"({"topology": {"width": 60, "height": 60}, "links": {"delay": "5ms"},
                                 "requests": {"rate": 200}, "placement": {"hosts": 2},
                                 "resources": {"memory": "1KB"}})");  // which makes all routers weigh the
                                                                      // same
  for (const int cores : {1, 3, 64}) {
    const results::Layout layout =
        leader::map_routers(*LoadedJob(job)->prepare(0), {host_with(0, cores, 0), host_with(1, 1, 0)})
            .value()
            .layout;
    const auto on_small = std::count_if(layout.placement.begin(), layout.placement.end(),
                                        [&](auto partition) { return layout.hosts[partition] == "h1"; });
    EXPECT_NEAR(static_cast<double>(on_small), 3600.0 / (cores + 1), 0.2 * 3600 / (cores + 1));
    EXPECT_EQ(layout.hosts.size() > 2, cores > 1);
  }
}

TEST(Mapping, NeverCutsALinkWithoutDelayUnderTheVirtualClock) {
  const auto mapping = leader::map_routers(*LoadedJob(line_job(8, R"({"duration": "1s"})"))->prepare(0),
                                           {host_with(0, 1, 0), host_with(1, 1, 0)}, 2)
                           .value();
  EXPECT_EQ(mapping.cut_links, 0U);
  EXPECT_THAT(mapping.layout.notices, ElementsAre(HasSubstr("1 of 2 hosts")));
}

TEST(Mapping, WaitsForRoomButRefusesWhatCanNeverFit) {
  std::vector<Host> hosts{host_with(0, 4, 0)};
  hosts[0].free[leader::kCpu] = 1;
  const auto map = [&](const char* resources) {
    Json job = line_job(2, R"({"duration": "1s"})");
    job["resources"] = Json::parse(resources);
    return leader::map_routers(*LoadedJob(job)->prepare(0), hosts);
  };
  EXPECT_FALSE(map(R"({"cpu": 1})").has_value());
  EXPECT_THAT(thrown_by([&] { map(R"({"cpu": 3})"); }), HasSubstr("too little cpu"));
  EXPECT_THAT(thrown_by([&] { map(R"({"memory": "1TB"})"); }), HasSubstr("too little memory"));
  EXPECT_THAT(thrown_by([&] { map(R"({"egress": "9Gbps"})"); }), HasSubstr("too little egress"));
  EXPECT_THAT(thrown_by([&] { map(R"({"ingress": "9Gbps"})"); }), HasSubstr("too little ingress"));
}

TEST(Mapping, EachHostHoldsTheWholeNetworkAndCatalog) {
  const auto experiment =
      LoadedJob(line_job(8, R"({"duration": "1s", "links": {"delay": "1ms"}})"))->prepare(0);
  const auto whole = static_cast<double>(experiment->forecast.memory_per_host.count);
  const auto map = [&](const std::vector<double>& shares) {
    std::vector<Host> hosts;
    for (const double share : shares) {
      Host& host = hosts.emplace_back(host_with(hosts.size(), 1, 0));
      host.capacity[leader::kMemory] = host.free[leader::kMemory] = share * whole;
    }
    return leader::map_routers(*experiment, hosts, 2).value();
  };
  EXPECT_THAT(thrown_by([&] { map({0.9, 0.9, 0.9}); }), HasSubstr("too little memory: each host needs"));
  const leader::Mapping mapping = map({0.9, 1.5, 1.5});
  EXPECT_THAT(mapping.layout.hosts, testing::UnorderedElementsAre("h1", "h2"));
  for (const auto& reserved : mapping.reserved) EXPECT_GE(reserved[leader::kMemory], whole);
  const leader::Mapping alone = map({0.9, 1.5});
  EXPECT_THAT(alone.layout.hosts, ElementsAre("h1"));
  EXPECT_THAT(alone.layout.notices, ElementsAre(HasSubstr("only 1 with enough memory")));
}

TEST(Mapping, RefusesHandlersThatDoNotFitBesideTheNetworkAndCatalog) {
  const auto experiment = LoadedJob(torus_job())->prepare(0);
  const jobs::Forecast& forecast = experiment->forecast;
  const auto whole = static_cast<double>(forecast.memory_per_host.count);
  const double handlers = static_cast<double>(forecast.memory.count) - whole;
  std::vector<Host> hosts{host_with(0, 1, 0), host_with(1, 1, 0)};
  for (Host& host : hosts)
    host.capacity[leader::kMemory] = host.free[leader::kMemory] = whole + 0.4 * handlers;
  EXPECT_THAT(thrown_by([&] { leader::map_routers(*experiment, hosts); }),
              HasSubstr("that each needs for the network and the catalog"));
}

}  // namespace
}  // namespace litebed::test
