#include "runner/live/steerer.hpp"

#include <fmt/format.h>
#include <litebed/cache.hpp>
#include <litebed/plugin.hpp>

#include "support/moves.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

struct SteeredRun {
  Result result;
  /// The job with the steering in it.
  Json job;
  std::vector<std::string> refusals;
};

/// In each pause it gives the next order, where null is a stop. With `moves`, the partitions then go to a new
/// experiment, as in a migration.
SteeredRun run_steered(const Json& job, const srouter::Placement& placement, int period,
                       const std::vector<Json>& orders, bool moves = false) {
  LoadedJob loaded(job);
  const results::Layout layout{placement,
                               std::vector<std::string>(*std::ranges::max_element(placement) + 1U, "here")};
  const io::TemporaryFolder folder;
  struct Process {
    std::shared_ptr<jobs::Experiment> experiment;
    runner::Steerer steerer;
    runner::Recorder recorder;
    srouter::SharedRoutes routes{experiment->scenario};
    PartitionRuns runs{};

    Process(jobs::Job& own, const Path& folder)
        : experiment(own.prepare(0)),
          steerer(own, 0, *experiment),
          recorder(*experiment, folder, runner::log_path(folder, "here")) {}
  };
  const auto start = [&](const std::string& steering) {
    auto process = std::make_unique<Process>(*loaded, folder.path());
    process->steerer.restore(steering);
    for (std::size_t self = 0; self < layout.hosts.size(); ++self) {
      process->runs.push_back(std::make_unique<runner::PartitionRun>(
          *process->experiment, layout, static_cast<srouter::PartitionId>(self), process->routes,
          process->recorder, runner::PartitionRun::Options{.oversubscribed = true, .shares_process = true}));
    }
    return process;
  };
  SteeredRun steered{{}, job, {}};
  auto process = start("");
  for (std::size_t next = 0; !advance_all(process->runs, next < orders.size() ? period : 0); ++next) {
    std::vector<runner::LivePartition> all;
    for (const auto& run : process->runs) all.push_back(run->live());
    const runner::SteeringOrder order{next + 1, orders[next].is_null() ? "" : orders[next].dump()};
    const runner::LiveReply reply =
        process->steerer.carry_out(order, process->steerer.survey(order, all), all, placement);
    if (const auto* refusal = std::get_if<runner::Refusal>(&reply))
      steered.refusals.push_back(refusal->message);
    if (!moves) continue;
    auto moved = start(process->steerer.save());
    for (std::size_t self = 0; self < all.size(); ++self)
      moved->runs[self]->take_over(process->runs[self]->save(), "here", srouter::local_time());
    process = std::move(moved);
  }
  results::write_run_files(folder.path(), *process->experiment, layout,
                           process->runs[0]->finished_run().value());
  steered.result = read_result(folder.path());
  loaded->sweep().record(0, process->experiment->steering, steered.job);
  return steered;
}

Json random_order(const srouter::Graph& graph) {
  const auto link = static_cast<srouter::LinkId>(pick(0, static_cast<int>(graph.links()) - 1));
  const std::string& from = graph.vid(graph.from(link));
  const std::string& to = graph.vid(graph.to(link));
  if (pick(0, 3) == 0)
    return {{"router", pick(0, 1) == 0 ? Json(from) : Json{{"random", 1}}},
            {"state", std::array{"down", "up", "restart"}.at(static_cast<std::size_t>(pick(0, 2)))}};
  Json order =
      std::array<Json, 3>{Json{{"a", from}, {"b", to}}, Json{{"from", from}, {"to", to}}, Json::object()}.at(
          static_cast<std::size_t>(pick(0, 2)));
  const std::vector<Json> settings{{{"state", "down"}},
                                   {{"state", "up"}},
                                   {{"delay", fmt::format("{}us", pick(1, 2000))}, {"jitter", 0}},
                                   {{"delay", fmt::format("{}ms", pick(20, 400))}},
                                   {{"bandwidth", fmt::format("{}kbps", pick(100, 9000))}},
                                   {{"loss", "20%"}},
                                   {{"weight", pick(1, 5)}},
                                   {{"queue", {{"packets", 20}, {"policy", "codel"}}}}};
  order.update(settings.at(static_cast<std::size_t>(pick(0, 7))));
  return order;
}

TEST(Steering, GivesExactlyTheRunOfTheJobThatItLeaves) {
  std::size_t events = 0;
  std::size_t stops = 0;
  check_property(150, [&] {
    Json job = random_job();
    if (pick(0, 2) == 0) {
      job["links"] = {{"delay", "20ms"}};
      job.erase("events");
    }
    const int partitions = pick(1, 3);
    const srouter::Placement placement = random_placement(job, partitions);
    const auto experiment = LoadedJob(job)->prepare(0);
    std::vector<Json> orders;
    for (int count = pick(1, 6); count > 0; --count)
      orders.push_back(random_order(*experiment->scenario.graph));
    if (pick(0, 2) > 0) orders.emplace_back();
    const SteeredRun steered =
        run_steered(job, placement, pick(5, partitions == 1 ? 120 : 30), orders, pick(0, 2) == 0);
    RC_LOG() << steered.job.dump() << '\n';
    const Result again = run(steered.job);
    RC_ASSERT(findings(steered.result) == findings(again));
    RC_ASSERT(steered.result.run["provenance"] == again.run["provenance"]);
    const Json added = steered.result.run.value("steering", Json::object());
    events += added.value("events", Json::array()).size();
    stops += added.count("duration");
  });
  EXPECT_GT(events, 200U / kSlowdown);
  EXPECT_GE(stops, 10U / kSlowdown);
}

Json requests_over_a_line(std::string_view patch = "{}") {
  return patched(
      line_job(
          3,
          R"({"links": {"delay": "50ms"}, "content": {"objects": 10, "popularity": "uniform", "origins": [2]},
                                 "requests": {"clients": [0], "rate": 200, "count": 2000}})"),
      patch);
}

TEST(Steering, RefusesWhatAJobsEventsMayNotHaveAndChangesNothing) {
  const Json job = requests_over_a_line();
  const SteeredRun steered = run_steered(
      job, {0, 0, 1}, 3, Json::parse(R"([{"a": 0, "b": 2, "state": "down"}, {"a": 0, "b": 1, "dealy": "1s"},
    {"a": 0, "b": 1}, {"a": 0, "b": 1, "jitter": "1s"}, {"a": 1, "b": 2, "delay": 0}, {"bandwidth": {"trace": "lte.txt"}}])"));
  EXPECT_THAT(steered.refusals,
              ElementsAre(R"(there is no link between "0" and "2")", HasSubstr(R"(the nearest is "delay")"),
                          HasSubstr("changes nothing"), HasSubstr("more than its delay"),
                          HasSubstr("different threads or hosts"), HasSubstr(R"(list it in "files")")));
  EXPECT_EQ(steered.job, job);
  EXPECT_EQ(findings(steered.result), findings(run(job)));
}

class StoreBorrower final : public Application {
  void on_start(Router& router) override { router.find<ObjectStore>(); }
};
LITEBED_APPLICATION(StoreBorrower, "store_borrower")

TEST(Steering, RefusesARestartThatWouldFailTheRun) {
  const Json job = requests_over_a_line(R"({"apps": [{"use": "store_borrower", "at": 1}],
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5}]}]})");
  const SteeredRun steered =
      run_steered(job, {0, 1, 1}, 5,
                  Json::parse(R"([{"router": 1, "state": "restart"}, {"router": 2, "state": "restart"}])"));
  EXPECT_THAT(steered.refusals, ElementsAre(HasSubstr("router 1 cannot restart")));
  EXPECT_EQ(steered.job["events"].size(), 1U);
}

TEST(Steering, LeavesTheDefaultTimeoutAsTheRunChoseIt) {
  const SteeredRun steered = run_steered(requests_over_a_line(), {0, 0, 0}, 200, {{{"delay", "2s"}}});
  EXPECT_GT(steered.result.metric("retries"), 0);
  EXPECT_EQ(run(steered.job).run["request_timeout_ms"], 1200);
  Json planned = steered.job;
  planned["events"][0].erase("steered");
  EXPECT_EQ(run(planned).run["request_timeout_ms"], 48'000);
}

TEST(Steering, AStopLeavesAValidJobThoughEventsApplicationsAndTheWarmupWereToComeLater) {
  const SteeredRun steered =
      run_steered(requests_over_a_line(R"({"duration": "60s", "requests": {"warmup": "30s", "count": null},
    "events": [{"at": "40s", "state": "down"}],
    "apps": [{"use": "ping", "at": 0, "to": 2, "start": "50s"}, {"use": "flow", "at": 0, "to": 1, "rate": "1Mbps", "size": "1kB"}]})"),
                  {0, 0, 0}, 100, {Json()});
  EXPECT_EQ(steered.job["planned_duration"], "60s");
  const double seconds = steered.result.run["timing"]["emulated_seconds"];
  EXPECT_LT(seconds, 30);
  EXPECT_EQ(steered.job["duration"], fmt::format("{:.6f}s", seconds));
  EXPECT_EQ(findings(run(steered.job)), findings(steered.result));
  EXPECT_DOUBLE_EQ(steered.result.app("flow", "throughput_bps"),
                   steered.result.app("flow", "received") * 8000 / seconds);
}

TEST(Steering, EventsAreLoggedOnceWhenTheyHappen) {
  const Json job = requests_over_a_line(
      R"({"events": [{"at": "9s", "router": "all", "state": "restart"}, {"at": "1h", "loss": 1}]})");
  const std::string log =
      run_steered(job, {0, 1, 2}, 3, {{{"a", 1}, {"b", 2}, {"delay", "5ms"}}}).result.log();
  EXPECT_THAT(log, testing::ContainsRegex("litebed steered event: a=1 b=2 delay=5ms\n9.000000 litebed event: "
                                          "router=all state=restart\nlitebed: "));
  EXPECT_THAT(log, testing::Not(HasSubstr("loss")));
}

}  // namespace
}  // namespace litebed::test
