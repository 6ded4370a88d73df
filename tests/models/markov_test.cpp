#include "models/engine_agreement.hpp"

namespace litebed::test {
namespace {

TEST(Markov, GivesUpBeforeOneStateHasTooManySuccessors) {
  Json job =
      with_caches(line_job(8), R"({"capacity": 16, "policy": "random"})", R"({"content": {"objects": 32}})");
  for (int object = 1; object <= 16; ++object) job["routers"][0]["chain"][0]["initial"].push_back(object);
  job["routers"][0]["chain"][0]["admit"] = {{"probability", 0.5}};
  EXPECT_EQ(predicted(job).run["model"], "a-net");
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
    expect_agreement(with_caches(line_job(2), cache, R"({"content": {"objects": 5, "origins": [0, 1]}})"),
                     "markov", kRatioNoise);
}

}  // namespace
}  // namespace litebed::test
