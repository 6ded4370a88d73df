#include "models/calculus.hpp"

#include <fmt/format.h>

#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(Calculus, CountsMissSetsByHand) {
  EXPECT_EQ(models::miss_sets({9, 9}, 2), 0);
  EXPECT_EQ(models::miss_sets({100, 100, 3, 4}, 2), 7);
  EXPECT_EQ(models::miss_sets({6, 6, 6, 6}, 2), 8);
}

TEST(Calculus, NoRunExceedsTheBound) {
  check_property(200, [] {
    const int routers = pick(1, 5);
    Json job = line_job(routers, R"({"requests": {"trace": "t.csv"}})");
    job["content"]["origins"] = routers > 1 && pick(0, 1) == 1 ? Json{0, routers - 1} : Json::array({0});
    job["routers"] = {{{"select", "all"},
                       {"chain", {{{"use", "cache"}, {"capacity", pick(1, 3)}}, {{"use", "arrivals"}}}}}};
    std::string trace = "client,object\n";
    for (int request = pick(5, 80); request > 0; --request)
      trace += fmt::format("{},x{}\n", pick(0, routers - 1), std::min(pick(0, 6), pick(0, 6)));
    const Result bound = predicted(job, "calculus", {{"t.csv", trace}});
    const Result measured = run(job, {{"t.csv", trace}});
    RC_ASSERT(measured.metric("hits") >= bound.metric("hits") - 1e-6);
    const Rows most = bound.table("routers.csv");
    const Rows seen = measured.table("routers.csv");
    for (std::size_t router = 0; router < seen.size(); ++router)
      RC_ASSERT(std::stod(seen[router].at("lookups")) <= std::stod(most[router].at("lookups")) + 1e-4);
  });
}

/// The most by which the requests of a span of time exceed rho times its length.
double burst_of(const std::vector<double>& times, double rho) {
  double most = 0;
  for (std::size_t first = 0; first < times.size(); ++first) {
    for (std::size_t last = first; last < times.size(); ++last)
      most = std::max(most, static_cast<double>(last - first + 1) - rho * (times[last] - times[first]));
  }
  return most;
}

TEST(Calculus, EveryMissStreamStaysInsideItsEnvelope) {
  check_property(100, [] {
    Json job = with_caches(line_job(2), fmt::format(R"({{"capacity": {}}})", pick(1, 3)),
                           R"({"requests": {"warmup": 0, "count": 150, "log": true}})");
    job["seed"] = pick(1, 1000);
    job["content"].update({{"objects", pick(3, 7)}, {"popularity", {{"zipf", pick(5, 30) / 10.0}}}});
    std::map<std::string, std::vector<double>> misses;
    for (const auto& row : run(job).table("requests.csv")) {
      if (row.at("outcome") == "origin") misses[row.at("object")].push_back(std::stod(row.at("time_s")));
    }
    std::map<std::string, std::map<std::string, double>> envelopes;
    for (const auto& row : predicted(job, "calculus").table("router_objects.csv")) {
      if (row.at("router") == "0") envelopes[row.at("object")][row.at("figure")] = std::stod(row.at("value"));
    }
    RC_ASSERT(!misses.empty());
    for (const auto& [object, times] : misses)
      RC_ASSERT(burst_of(times, envelopes[object].at("rho_out")) <= envelopes[object].at("sigma_out") + 1e-3);
  });
}

}  // namespace
}  // namespace litebed::test
