#include "jobs/spec/steering.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(SteeringWords, KeepNamesAsTextAndReadOtherValuesAsJson) {
  EXPECT_EQ(
      jobs::event_of_words({"a=1.10", "b=x=y", "loss=0.5", "delay=5ms", R"(queue={"packets": 5})"}),
      Json::parse(R"({"a": "1.10", "b": "x=y", "loss": 0.5, "delay": "5ms", "queue": {"packets": 5}})"));
  EXPECT_EQ(jobs::event_of_words({"router=007"})["router"], "007");
  EXPECT_EQ(jobs::event_of_words({"router=[1,2]"})["router"], Json::array({1, 2}));
  EXPECT_THAT(thrown_by([] { jobs::event_of_words({"router={random:1}"}); }),
              HasSubstr("the value of router"));
  EXPECT_THAT(thrown_by([] { jobs::event_of_words({"down"}); }), HasSubstr("KEY=VALUE"));
  EXPECT_THAT(thrown_by([] { jobs::event_of_words({"at=5s"}); }), HasSubstr("takes effect now"));
  EXPECT_THAT(thrown_by([] { jobs::event_of_words({"a=1", "a=2"}); }), HasSubstr("twice"));
}

TEST(SteeringRecord, StaysWithItsRunWhenTheSweepGrows) {
  Json job = line_job(
      2, R"({"duration": "9s", "links": {"delay": "$d"}, "sweep": {"d": ["1ms", "2ms"]}, "repeat": 2})");
  LoadedJob(job)->sweep().record(3, {{R"({"at": "1s", "state": "down", "steered": true})"}, "2s"}, job);
  job["sweep"]["d"] = {"2ms", "5ms", "1ms"};
  LoadedJob grown(job);
  for (std::size_t run = 0; run < 6; ++run) {
    const auto experiment = grown->prepare(run);
    EXPECT_EQ(experiment->events.size(), run == 1 ? 1U : 0U);
    EXPECT_EQ(to_seconds(experiment->scenario.duration), run == 1 ? 2 : 9);
    EXPECT_EQ(experiment->warnings.size(), run == 1 ? 1U : 0U);
    EXPECT_EQ(grown->provenance(run).digest(), experiment->provenance.digest());
  }
  EXPECT_THAT(grown->warnings(), testing::IsEmpty());
  EXPECT_THAT(LoadedJob(job, {}, {.seed = 7})->warnings(), ElementsAre(HasSubstr("no longer has")));
}

TEST(SteeringRecord, AStopDoesNotSubjectTheJobToLimitsThatItBeganWithout) {
  Json job =
      torus_job(R"({"interactive": true, "requests": {"count": null}, "timeline": {"interval": "1ms"}})");
  LoadedJob(job)->sweep().record(0, {{}, "100h"}, job);
  EXPECT_EQ(LoadedJob(job)->prepare(0)->forecast.length, std::chrono::hours(100));
  job.erase("planned_duration");
  EXPECT_THAT(refusal(job), HasSubstr("intervals at most"));
}

TEST(InteractiveJob, LastsForItsDurationAndNeedsOneIfTheVirtualClockWouldIdle) {
  const Json job = line_job(
      2,
      R"({"interactive": true, "duration": "90s", "apps": [{"use": "ping", "at": 0, "to": 1, "count": 2}]})");
  EXPECT_EQ(run(job).run["timing"]["emulated_seconds"], 90);
  EXPECT_THAT(refusal(patched(job, R"({"duration": null})")), HasSubstr(R"(give a "duration")"));
  EXPECT_THAT(
      refusal(line_job(
          1,
          R"({"interactive": true, "content": {"objects": 9, "popularity": "uniform", "origins": [0]}, "requests": {"rate": 1},
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 2, "policy": "belady"}]}]})")),
      HasSubstr("in advance"));
  EXPECT_THAT(refusal(line_job(2, R"({"planned_duration": "5s"})")), HasSubstr("goes only with"));
}

}  // namespace
}  // namespace litebed::test
