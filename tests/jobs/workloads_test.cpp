#include <set>

#include "support/property.hpp"
#include "support/saved_forms.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

Json workload_job(std::string_view patch) {
  return patched(
      line_job(
          4,
          R"({"content": {"objects": 4, "popularity": "uniform", "origins": [0]}, "requests": {"rate": 100, "count": 20000}})"),
      patch);
}

struct Drawn {
  std::shared_ptr<const jobs::Experiment> experiment;
  std::vector<srouter::Request> requests;

  /// Of the requests for which `among` holds, the share for which `is` does.
  template <class Is, class Among>
  [[nodiscard]] double share(Is is, Among among) const {
    const auto both = std::count_if(requests.begin(), requests.end(),
                                    [&](const auto& request) { return among(request) && is(request); });
    return static_cast<double>(both) /
           static_cast<double>(std::count_if(requests.begin(), requests.end(), among));
  }
};

const auto kAny = [](const srouter::Request& /*request*/) { return true; };
auto for_object(ObjectId object) {
  return [object](const srouter::Request& request) { return request.object == object; };
}
auto from_client(RouterId client) {
  return [client](const srouter::Request& request) { return request.client == client; };
}

Drawn draw(std::string_view patch, const Files& files = {}) {
  Drawn drawn{LoadedJob(workload_job(patch), files)->prepare(0), std::vector<srouter::Request>(20'000)};
  drawn.requests.resize(drawn.experiment->scenario.workload->open()->read(drawn.requests));
  return drawn;
}

TEST(Popularity, EachLawGivesItsShares) {
  const double e = std::exp(1);
  for (const auto& [law, weights] : std::vector<std::pair<std::string, std::array<double, 4>>>{
           {R"("uniform")", {1, 1, 1, 1}},
           {R"({"list": [1, 0, 5, 2]})", {1, 0, 5, 2}},
           {R"({"zipf_mandelbrot": {"exponent": 1, "shift": 2}})", {1 / 3.0, 1 / 4.0, 1 / 5.0, 1 / 6.0}},
           {R"({"multi_zipf": {"exponent": 1, "sets": 2}})", {2, 2, 1, 1}},
           {R"({"weibull": {"shape": 1, "scale": 1}})", {e * e * e, e * e, e, 1}}}) {
    const Drawn drawn = draw(R"({"content": {"popularity": )" + law + "}}");
    for (ObjectId object = 0; object < 4; ++object) {
      const double wanted = weights[object] / (weights[0] + weights[1] + weights[2] + weights[3]);
      EXPECT_NEAR(drawn.experiment->scenario.objects.popularity(object), wanted, 1e-12) << law;
      EXPECT_NEAR(drawn.share(for_object(object), kAny), wanted, 0.015) << law;
    }
  }
}

TEST(Popularity, AGroupOfClientsCanHaveItsOwnAndItsOwnRate) {
  const Drawn drawn = draw(
      R"({"requests": {"groups": [{"select": [3], "rate": 300, "popularity": {"list": [0, 0, 0, 1]}}]}})");
  EXPECT_NEAR(drawn.share(from_client(3), kAny), 0.5, 0.015);
  EXPECT_EQ(drawn.share(for_object(3), from_client(3)), 1);
  EXPECT_DOUBLE_EQ(drawn.experiment->scenario.objects.popularity(3), 0.5 + 0.5 / 4);
}

TEST(Popularity, AFlashCrowdTakesItsShareForItsTime) {
  const Drawn drawn = draw(
      R"({"content": {"popularity": {"list": [1, 1, 1, 0]}, "flash_crowds": [{"at": "10s", "duration": "20s", "share": "40%", "objects": [4]}]}})");
  const auto during = [](const srouter::Request& request) {
    return request.time >= 10s && request.time < 30s;
  };
  EXPECT_NEAR(drawn.share(for_object(3), during), 0.4, 0.02);
  EXPECT_EQ(drawn.share(during, for_object(3)), 1);
}

TEST(Popularity, UnderShotNoiseEachObjectIsRequestedOnlyForItsLifetime) {
  const Drawn drawn =
      draw(R"({"content": {"objects": 1000, "shot_noise": {"lifetime": "5s", "period": "100s"}}})");
  std::map<ObjectId, Time> first;
  Time longest{};
  for (const srouter::Request& request : drawn.requests)
    longest = std::max(longest, request.time - first.emplace(request.object, request.time).first->second);
  EXPECT_THAT(to_seconds(longest), testing::AllOf(testing::Gt(4.9), testing::Lt(5)));
  EXPECT_NEAR(static_cast<double>(first.size()), 550, 60) << "those alive in 50 of 100 seconds";
}

TEST(Arrivals, HaveTheirRateAndVariance) {
  for (const auto& [arrivals, variation] : {std::pair(R"("poisson")", 1.0),
                                            {R"("constant")", 0},
                                            {R"({"gamma": 4})", 0.5},
                                            {R"({"gamma": 0.25})", 2}}) {
    const Drawn drawn =
        draw(std::string(R"({"requests": {"clients": [1, 2], "arrivals": )") + arrivals + "}}");
    EXPECT_TRUE(std::is_sorted(drawn.requests.begin(), drawn.requests.end(),
                               [](const auto& a, const auto& b) { return a.time < b.time; }));
    std::vector<double> times;
    for (const srouter::Request& request : drawn.requests) {
      if (request.client == 1) times.push_back(to_seconds(request.time));
    }
    const auto gaps = static_cast<double>(times.size() - 1);
    const double mean = (times.back() - times.front()) / gaps;
    double squares = 0;
    for (std::size_t index = 1; index < times.size(); ++index)
      squares += std::pow(times[index] - times[index - 1] - mean, 2);
    EXPECT_NEAR(mean, 0.01, 0.0008) << arrivals;
    EXPECT_NEAR(std::sqrt(squares / gaps) / mean, variation, 0.001 + 0.06 * variation) << arrivals;
  }
}

TEST(Arrivals, GravitySharesTheSameTotalRateOut) {
  for (const char* weights :
       {R"("degree")", "[1, 2, 2, 1]", R"({"0": 5, "1": 10, "2": 10, "3": 5})", R"({"file": "w"})"}) {
    const Drawn drawn = draw(std::string(R"({"requests": {"gravity": )") + weights + "}}",
                             {{"w", "Router;Population\n3;0,5\n2;1\n1;1\n0;0,5\n"}});
    EXPECT_NEAR(drawn.share(from_client(1), kAny), 1 / 3.0, 0.015) << weights;
    EXPECT_NEAR(to_seconds(drawn.requests.back().time), 50, 1.5) << weights;
  }
  EXPECT_THAT(refusal(workload_job(R"({"requests": {"gravity": {"0": 1}}})")),
              HasSubstr("no weight for the router \"1\""));
}

TEST(Sizes, FollowTheirDistribution) {
  for (const auto& [law, median] : {std::pair(R"({"uniform": ["1kB", "3kB"]})", 2000.0),
                                    {R"({"exponential": "1kB"})", 693},
                                    {R"({"lognormal": {"median": "5kB", "sigma": 1}})", 5000},
                                    {R"({"pareto": {"least": "1kB", "shape": 2}})", 1414},
                                    {R"({"pareto": {"least": "1kB", "most": "2kB", "shape": 1}})", 1333}}) {
    const Drawn drawn = draw(std::string(R"({"content": {"objects": 10000, "size": )") + law + "}}");
    int below = 0;
    for (ObjectId object = 0; object < 10'000; ++object)
      below += static_cast<double>(drawn.experiment->scenario.objects.size(object).count) < median ? 1 : 0;
    EXPECT_NEAR(below, 5000, 200) << law;
  }
}

TEST(Origins, AreDealtInTurnAtRandomOrByWeight) {
  for (const auto& [deal, share, margin] :
       {std::tuple(R"("in_turn")", 500, 0), {R"("random")", 500, 65}, {R"({"weights": [1, 9]})", 900, 40}}) {
    const Drawn drawn =
        draw(std::string(R"({"content": {"objects": 1000, "origins": [0, 3], "deal": )") + deal + "}}");
    int at_second = 0;
    for (ObjectId object = 0; object < 1000; ++object)
      at_second += drawn.experiment->scenario.objects.origin(object) == 3 ? 1 : 0;
    EXPECT_NEAR(at_second, share, margin) << deal;
  }
}

TEST(Origins, OfSeveralTheNearestIsAsked) {
  const Result result = run(workload_job(
      R"({"content": {"origins": [0, 3], "replicas": 2, "deal": "random"}, "requests": {"clients": [1, 2], "count": 100}})"));
  EXPECT_EQ(result.metric("mean_hops"), 1);
  EXPECT_EQ(result.metric("footprint_reduction"), 0);
}

TEST(Origins, WithAServiceRateQueueAsTheoryHasIt) {
  // At a load of one half, M/M/1 takes two service times and M/D/1 one and a half.
  EXPECT_NEAR(run(workload_job(R"({"content": {"service_rate": 800}})")).metric("mean_latency_ms"), 2.5,
              0.15);
  EXPECT_NEAR(run(workload_job(R"({"content": {"service_rate": 800, "service": "constant"}})"))
                  .metric("mean_latency_ms"),
              1.875, 0.06);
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
