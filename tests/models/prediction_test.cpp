// Each model beside the engine, where its assumptions hold.
#include <cmath>

#include "models/model_results.hpp"

namespace litebed::test {
namespace {

void expect_agreement(const Json& job, const char* model, double tolerance) {
  const Result ours = predicted(job, model);
  const Result measured = run(job);
  EXPECT_NEAR(ours.metric("hit_ratio"), measured.metric("hit_ratio"), tolerance) << job;
  for (const char* metric : {"mean_hops", "mean_latency_ms"})
    EXPECT_NEAR(ours.metric(metric), measured.metric(metric), 5 * tolerance * measured.metric(metric)) << job;
}

TEST(SingleCache, ModelsAgreeWithTheEngine) {
  for (const char* cache :
       {R"({"capacity": 20})", R"({"capacity": 20, "policy": "fifo"})",
        R"({"capacity": 20, "policy": "random"})", R"({"capacity": 20, "admit": {"probability": 0.3}})",
        R"({"policy": {"use": "ttl", "ttl": "20s"}})"})
    expect_agreement(cached(line_job(1), cache), "a-net", kNoise + 0.003);
  expect_agreement(cached(line_job(1), R"({"capacity": 20})"), "dan-towsley", kNoise + 0.003);
  expect_agreement(cached(line_job(1), R"({"capacity": "30kB"})",
                          R"({"content": {"size": {"uniform": ["500B", "1500B"]}}})"),
                   "a-net", kNoise + 0.01);
}

TEST(ANet, IsTooHopefulOnATreeAndWithMultipathAndMixedPolicies) {
  const Json tree = cached(tree_job(3), R"({"capacity": 10})",
                           R"({"links": {"delay": "1ms"}, "requests": {"clients": "leaves"}})");
  // What a leaf misses, it has not been asked for lately, and so its parent is less likely to have it.
  const double excess = predicted(tree).metric("hit_ratio") - run(tree).metric("hit_ratio");
  EXPECT_GT(excess, 0.03);
  EXPECT_LT(excess, 0.12);

  Json torus =
      cached(torus_job(R"({"links": null})"), R"({"capacity": 5})", R"({"content": {"origins": [0, 10]}})");
  torus["routers"].push_back(Json::parse(
      R"({"select": [1, 5, 7, 12], "chain": [{"use": "cache", "capacity": 8, "policy": "random"}]})"));
  expect_agreement(torus, "a-net", kNoise + 0.05);
}

TEST(Predict, HasEveryMetricOfARunAndEachRoutersLookups) {
  const Json job = cached(line_job(3), R"({"capacity": 0})");
  const Result ours = predicted(job);
  const Result measured = run(job);
  for (const auto& metric : measured.run["metrics"].items())
    EXPECT_TRUE(ours.run["metrics"].contains(metric.key())) << metric.key();
  const Rows routers = ours.table("routers.csv");
  for (std::size_t router = 0; router < 3; ++router)
    EXPECT_NEAR(std::stod(routers[router].at("lookups")) / ours.metric("requests"),
                static_cast<double>(3 - router) / 3, 1e-5);
}

TEST(Predict, NamesThePartOfTheJobThatNoModelCovers) {
  const Json job = cached(line_job(3), R"({"capacity": 10})");
  for (
      const auto& [patch, cause] : std::map<std::string, std::string>{
          {R"({"links": {"loss": "1%"}})", "packets are lost"},
          {R"({"links": {"bandwidth": "1kbps"}})", "of its bandwidth"},
          {R"({"requests": {"arrivals": "constant"}})", "requests.arrivals"},
          {R"({"links": {"delay": "1s"}, "requests": {"timeout": "3s"}})", "requests.timeout"},
          {R"({"content": {"chunks": {"count": 4}}})", "content.chunks"},
          {R"({"routers": [{"select": 1, "chain": [{"use": "cache", "capacity": "2kB", "initial": [1, 2, 3]}]}],
               "content": {"size": "1kB"}})",
           "exceed its capacity"},
          {R"({"content": {"service_rate": 0.1}})", "never catch up"},
          {R"({"content": {"origins": [0, 2], "replicas": 2}})", "content.replicas"},
          {R"({"events": [{"at": "1s", "router": 1, "state": "down"}]})", "events"},
          {R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5, "policy": "arc"}]}]})",
           "policy arc"},
          {R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5}, {"use": "coordinated"}]}]})",
           "handler coordinated"}}) {
    EXPECT_THAT(thrown_by([&, change = patch] { predicted(patched(job, change)); }), HasSubstr(cause));
  }
}

TEST(Predict, WarnsWhereTheJobStrainsAnAssumption) {
  const Json job = cached(line_job(3), R"({"capacity": 10})");
  EXPECT_TRUE(predicted(job).run["warnings"].empty());
  for (const auto& [patch, warning] : std::map<std::string, std::string>{
           {R"({"links": {"delay": "500ms"}})", "downloads as instant"},
           {R"({"links": {"delay": "5ms", "jitter": "4ms"}, "requests": {"rate": 100}})", "no reordering"},
           {R"({"links": {"bandwidth": "100kbps", "queue": {"packets": 1}}})", "drop packets"},
           {R"({"content": {"service_rate": 2}})", "an origin is loaded"},
           {R"({"requests": {"warmup": 0, "count": 100}})", "requests.warmup"}}) {
    EXPECT_THAT(predicted(patched(job, patch)).run["warnings"].dump(), HasSubstr(warning));
  }
}

TEST(Markov, GivesUpBeforeOneStateHasTooManySuccessors) {
  Json job =
      cached(line_job(8), R"({"capacity": 16, "policy": "random"})", R"({"content": {"objects": 32}})");
  for (int object = 1; object <= 16; ++object) job["routers"][0]["chain"][0]["initial"].push_back(object);
  job["routers"][0]["chain"][0]["admit"] = {{"probability", 0.5}};
  EXPECT_EQ(predicted(job).run["model"], "a-net");
}

Json example_job(const char* name) {
  Json job = Json::parse(io::read_file(Path(LITEBED_SOURCE) / "jobs/examples" / name / "job.json"), nullptr,
                         true, true);
  job.erase("repeat");
  return job;
}

TEST(Markov, GivesRosensweigsTable) {
  for (const auto& [start, wanted] : std::map<int, std::vector<double>>{{2, {0.46651, 0.63134, 0.90214}},
                                                                        {3, {0.33054, 0.76861, 0.90083}}}) {
    Json job = example_job("initial-state-fifo");
    job["sweep"]["start"] = Json::array({Json::array({1, start})});
    std::vector<double> held;
    for (const auto& row : predicted(job).table("router_objects.csv")) {
      if (row.at("router") == "2") held.push_back(std::stod(row.at("value")));
    }
    EXPECT_THAT(held, testing::Pointwise(testing::DoubleNear(1e-5), wanted));
  }
}

TEST(Markov, IsExactForEachPolicy) {
  for (const char* cache : {R"({"capacity": 2})", R"({"capacity": 2, "policy": "random"})",
                            R"({"capacity": 2, "policy": "fifo", "admit": {"probability": 0.5}})"})
    expect_agreement(cached(line_job(2), cache, R"({"content": {"objects": 5, "origins": [0, 1]}})"),
                     "markov", kNoise);
}

TEST(Ergodicity, IsDoubtedUnlessOneOfTheConditionsHolds) {
  const auto doubted = [](const char* cache, const char* patch) {
    return models::ergodicity_warning(*LoadedJob(cached(line_job(3), cache, patch))->prepare(0)).has_value();
  };
  constexpr const char* kBothWays = R"({"content": {"origins": [0, 2]}})";
  EXPECT_FALSE(doubted(R"({"capacity": 5})", kBothWays));
  EXPECT_FALSE(doubted(R"({"capacity": 5, "policy": "fifo"})", "{}"));
  EXPECT_FALSE(doubted(R"({"capacity": 5, "policy": "fifo", "admit": {"probability": 0.5}})", kBothWays));
  EXPECT_TRUE(doubted(R"({"capacity": 5, "policy": "fifo"})", kBothWays));
  EXPECT_TRUE(doubted(R"({"capacity": 5, "admit": {"probability": 0}})", "{}"));
  EXPECT_TRUE(doubted(R"({"capacity": 5, "policy": "fifo"})", R"({"content": {"objects": 6}})"));
}

TEST(RandomWalkModel, AgreesWithTheEngineInOneDomain) {
  for (const bool stateful : {false, true}) {
    Json job = patched(example_job("random-walk"),
                       R"({"sweep": {"ttl": ["4ms"]}, "content": {"service_rate": 1000}})");
    job["sweep"]["search"] = Json::array({stateful});
    job["requests"]["count"] = 100'000 / kSlowdown;
    expect_agreement(job, "random-walk", 1.5 * kNoise);
    if (!stateful) {
      EXPECT_NEAR(predicted(job).metric("hit_ratio"),
                  1 - 0.9 * std::pow(0.1 * std::exp(-10.0 / 19) + 0.9, 19), 1e-9);
    }
  }
}

TEST(StaticModel, IsTheMeanOverDrawsAndNeverBelowItsBound) {
  for (const std::string placement : {"urp", "ppp", "tpp", "tpp_c"}) {
    Json job =
        cached(line_job(12), R"({"capacity": 5, "policy": "static", "placement": ")" + placement + "\"}",
               R"({"requests": {"warmup": 0, "count": 500}})");
    const Result ours = predicted(job);
    constexpr int kDraws = 100 / kSlowdown;
    double hops = 0;
    for (int seed = 1; seed <= kDraws; ++seed) {
      job["seed"] = seed;
      hops += run(job).metric("mean_hops") / kDraws;
    }
    EXPECT_EQ(ours.run["model"], "static");
    EXPECT_NEAR(ours.figure("caches_visited"), hops + 1, 15 * kNoise) << placement;
    EXPECT_LT(ours.figure("caches_visited_lower_bound"), ours.figure("caches_visited"));
  }
}

}  // namespace
}  // namespace litebed::test
