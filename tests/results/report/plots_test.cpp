// Two runs with tables that are made by hand, so that what pooling gives can be worked out.
#include "results/report/plots.hpp"

#include <regex>

#include "results/format/json_codec.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

class PooledPlots : public testing::Test {
 protected:
  void add_run(double completed, const std::string& latency, const std::string& timeline) {
    const std::string id = std::to_string(summary_.runs.size());
    results::RunEntry& run = summary_.runs.emplace_back(
        results::RunEntry{id, Json::object(), summary_.runs.size(), results::RunState::done});
    run.result.metrics["completed"] = completed;
    run.result.apps["flow"] = {};
    run.result.timing.emulated_seconds = 4;
    write_job(folder_.path() / "runs" / id, {},
              {{"latency.csv", "quantile,latency_ms\n" + latency},
               {"timeline.csv",
                "start_s,end_s,requests,completed,hits,mean_latency_ms,delivered_bytes\n" + timeline}});
    results::write_summary(folder_.path(), summary_);
  }

  void SetUp() override {
    add_run(100, "0.5,10\n1,20\n", "0,2,10,10,10,1,500000\n2,4,10,10,0,1,0\n");
    add_run(300, "0.5,20\n1,40\n",
            "0,1,5,5,0,1,250000\n1,2,5,5,0,1,750000\n2,3,5,5,5,1,500000\n3,4,5,5,5,1,0\n");
  }

  /// The heights of the first line's corners, as shares of the plot's height.
  static std::vector<double> heights_in(const results::report::PlotGroup& group) {
    std::smatch line;
    EXPECT_TRUE(std::regex_search(group.plots.at(0).svg, line,
                                  std::regex(R"re(d="([^"]*)"[^>]*stroke-width="1.7")re")));
    std::istringstream corners(line.str(1));
    std::vector<double> heights;
    char command = 0;
    for (double x = 0, y = 0; corners >> command >> x >> y;)
      heights.push_back(std::round((230 - y) / 216 * 1000) / 1000);
    return heights;
  }

  io::TemporaryFolder folder_;
  results::Summary summary_;
};

TEST_F(PooledPlots, LatenciesAreWeightedByTheirRequests) {
  // 50 of the 400 requests took 10 ms, and 50 + 150 took 20 ms.
  const results::report::ReportData data({folder_.path()}, {});
  EXPECT_THAT(heights_in(plot_latency_distributions(data)), ElementsAre(0, 0.125, 0.125, 0.625, 0.625, 1));
}

TEST_F(PooledPlots, TimelinesOfDifferentIntervalsAreAveraged) {
  const results::report::PlotGroups groups =
      plot_timelines(results::report::ReportData({folder_.path()}, {}));
  // The means of 2 and 4 Mbps and of 0 and 2 Mbps, on an axis up to 3.
  EXPECT_THAT(heights_in(groups.at(0)), ElementsAre(1, 0.333));
  // Half of the requests are hits in both periods, on an axis up to 0.5.
  EXPECT_THAT(heights_in(groups.at(1)), ElementsAre(1, 1));
}

}  // namespace
}  // namespace litebed::test
