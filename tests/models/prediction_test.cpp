#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(Predict, HasEveryMetricOfARunAndEachRoutersLookups) {
  const Json job = with_caches(line_job(3), R"({"capacity": 0})");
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
  const Json job = with_caches(line_job(3), R"({"capacity": 10})");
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
          {R"({"content": {"segment": "100B"}})", "content.segment"},
          {R"({"content": {"freshness": "1s"}})", "content.freshness"},
          {R"({"content": {"update_rate": 1}})", "content.update_rate"},
          {R"({"routing": {"use": "none"}})", "routing"},
          {R"({"requests": {"groups": [{"select": 0, "start": "1s"}]}})", "start late"},
          {R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5, "admit": "second_request"}]}]})",
           "second_request"},
          {R"({"routers": [{"select": "all", "chain": [{"use": "adaptive_forwarding"}]}]})",
           "adaptive_forwarding"},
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

}  // namespace
}  // namespace litebed::test
