#include "jobs/spec/sweep.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Sweep, GoesThroughCombinationsThenRepeats) {
  const Json job = torus_job(
      R"({"seed": 7, "repeat": 2, "links": {"delay": "$d"}, "requests": {"rate": "$r"}, "sweep": {"d": ["1ms", "2ms"], "r": [10, 20, 30]}})");
  LoadedJob whole(job);
  ASSERT_EQ(whole->sweep().runs(), 12U);
  EXPECT_EQ(whole->sweep().variables(9).dump(), R"({"d":"2ms","r":20})");
  EXPECT_EQ(whole->sweep().seed(9), 8U);
  LoadedJob narrowed(job, {}, {.variables = {"d=9ms"}});
  EXPECT_EQ(narrowed->sweep().runs(), 6U);
  EXPECT_EQ(narrowed->prepare(5)->scenario.links[0].delay, std::chrono::milliseconds(9));
}

TEST(Workloads, EveryStrategySeesTheSameRequestsAndEveryRepeatOtherClients) {
  LoadedJob job(torus_job(
      R"({"repeat": 2, "sweep": {"chain": [[], [{"use": "cache", "capacity": 1, "policy": "random"}]]}, "routers": [{"select": "all", "chain": "$chain"}],
    "requests": {"clients": {"random": "30%"}, "arrivals": {"gamma": 2}}})"));
  const auto requests_of = [&](std::size_t run) {
    const auto experiment = job->prepare(run);
    std::array<srouter::Request, 200> batch;
    experiment->scenario.workload->open()->read(batch);
    std::set<std::tuple<Time, RouterId, ObjectId>> requests;
    for (const srouter::Request& request : batch)
      requests.emplace(request.time, request.client, request.object);
    return std::tuple(experiment->scenario.workload->clients, experiment->scenario.objects.origins(),
                      requests);
  };
  EXPECT_EQ(requests_of(1), requests_of(3));
  EXPECT_NE(std::get<0>(requests_of(0)), std::get<0>(requests_of(1)));
  EXPECT_NE(std::get<1>(requests_of(0)), std::get<1>(requests_of(1)));
}

}  // namespace
}  // namespace litebed::test
