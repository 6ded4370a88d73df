#include "support/property.hpp"

namespace litebed::test {
namespace {

using TimelineColumn = std::vector<double>;

TimelineColumn timeline_column(const Rows& rows, const char* column, const std::string& from = "") {
  TimelineColumn numbers;
  for (const auto& row : rows) {
    if (from.empty() || row.at("from") == from) numbers.push_back(std::stod(row.at(column)));
  }
  return numbers;
}

TEST(Timeline, NothingIsDeliveredDuringAnOutage) {
  std::string trace = "time,object\n";
  for (int tenths = 0; tenths < 40; ++tenths) trace += std::to_string(tenths / 10.0) + ",a\n";
  const Rows rows =
      run(line_job(2,
                   R"({"links": {"delay": "5ms"}, "content": {"origins": [1]}, "timeline": {"interval": "1s"},
    "requests": {"clients": [0], "trace": "t.csv"},
    "events": [{"at": "950ms", "state": "down"}, {"at": "2950ms", "state": "up"}]})"),
          {{"t.csv", trace}})
          .table("timeline.csv");
  EXPECT_EQ(timeline_column(rows, "completed"), (TimelineColumn{10, 10, 10, 10}));
  EXPECT_EQ(timeline_column(rows, "delivered"), (TimelineColumn{10, 0, 0, 30}));
  EXPECT_EQ(timeline_column(rows, "delivered_bytes"), (TimelineColumn{10'000, 0, 0, 30'000}));
}

TEST(Timeline, ALinkShowsItsLoadDropsAndQueueEvenWhileNothingMoves) {
  // Ten packets come at once. Each takes 2 s, and three can wait.
  const Result result =
      run(line_job(2, R"({"links": {"bandwidth": "4kbps", "queue": {"packets": 3}}, "duration": "9s",
    "apps": [{"use": "flow", "at": 0, "to": 1, "rate": "1Gbps", "size": "1kB", "count": 10}],
    "timeline": {"interval": "1s", "links": true}})"));
  const Rows rows = result.table("link_timeline.csv");
  EXPECT_EQ(timeline_column(rows, "carried_bytes", "0"),
            (TimelineColumn{1000, 0, 1000, 0, 1000, 0, 1000, 0, 0}));
  EXPECT_EQ(timeline_column(rows, "dropped", "0"), (TimelineColumn{6, 0, 0, 0, 0, 0, 0, 0, 0}));
  EXPECT_EQ(timeline_column(rows, "queue_packets", "0"), (TimelineColumn{3, 3, 3, 2, 2, 1, 1, 0, 0}));
  EXPECT_EQ(timeline_column(rows, "carried_bytes", "1"), TimelineColumn(9));
  EXPECT_EQ(timeline_column(result.table("timeline.csv"), "delivered"),
            (TimelineColumn{0, 0, 1, 0, 1, 0, 1, 0, 1}));
}

TEST(Timeline, AddsUpToTheTotalsAndChangesNoFigure) {
  check_property(20, [] {
    Json job = random_job();
    job["timeline"] = {{"links", true}};
    if (pick(0, 1) == 1) job["timeline"]["interval"] = "70ms";
    const Result result = run(job);
    const Result without = run(patched(job, R"({"timeline": null})"));
    RC_ASSERT(result.run["metrics"] == without.run["metrics"]);
    RC_ASSERT(result.run["settled"] == without.run["settled"]);
    const Rows links = result.table("links.csv");
    const Rows over_time = result.table("link_timeline.csv");
    RC_ASSERT(total_in(over_time, "carried_bytes") == total_in(links, "carried_bytes"));
    RC_ASSERT(total_in(over_time, "dropped") ==
              total_in(links, "dropped") - total_in(links, "dropped_run_end"));
    const Rows rows = result.table("timeline.csv");
    RC_ASSERT(total_in(rows, "measured") == result.metric("requests"));
    RC_ASSERT(total_in(rows, "delivered") >= total_in(rows, "completed") + result.app("flow", "received"));
  });
}

TEST(Timeline, TooManyRowsAreRefusedOrJoinedWithAWarning) {
  EXPECT_THAT(refusal(line_job(2, R"({"duration": "1h", "timeline": {"interval": "1us"}})")),
              HasSubstr("timeline.interval"));
  // The estimate of the length leaves out the time that the packet is under way.
  const Result result = run(line_job(2, R"({"links": {"delay": "1100ms"}, "timeline": {"interval": "1us"},
    "apps": [{"use": "flow", "at": 0, "to": 1, "rate": "1Gbps", "count": 1}]})"));
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("the rows cover 2")));
}

}  // namespace
}  // namespace litebed::test
