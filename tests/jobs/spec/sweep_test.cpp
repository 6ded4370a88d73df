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

/// The first run's value of the key "files", which takes any JSON here.
std::string substituted(std::string_view value, std::string_view sweep) {
  const jobs::Sweep made({{"files", Json::parse(value)}, {"sweep", Json::parse(sweep)}}, "job.json");
  return made.settings(0)["files"].dump();
}

TEST(Sweep, PutsInFieldsAndFillsTexts) {
  constexpr const char* kSweep =
      R"({"map": {"A": {"file": "{{map.name}}-{{n}}.gml", "name": "a", "ends": [3, {"to": 4}]}}, "n": [0.5], "same": ["$map"]})";
  EXPECT_EQ(substituted(R"(["$map.file", "$map.ends.1.to", "$same.ends.0", "{{n}}ms {{map.name}}"])", kSweep),
            R"(["a-0.5.gml",4,3,"0.5ms a"])");
  EXPECT_EQ(substituted(R"(["{{other}} {n} {{{n}}} {{n", "$$n {{n}}", "$HOME.txt", "$n.csv"])", kSweep),
            R"(["{{other}} {n} {0.5} {{n","$n 0.5","$HOME.txt","$n.csv"])");
  for (const auto& [value, words] : {std::pair{R"("$map.fiel")", R"(no field "fiel")"},
                                     {R"("$map.ends.2")", R"(no field "2")"},
                                     {R"("x{{map}}")", "needs a text or a number"}})
    EXPECT_THAT(thrown_by([&, text = value] { substituted(text, kSweep); }), HasSubstr(words));
  EXPECT_THAT(thrown_by([] { substituted(R"("{{n}}")", R"({"n": ["a{{n}}"]})"); }),
              HasSubstr("refers to itself"));
}

TEST(Sweep, WarnsOfAVariableThatStaysInAText) {
  const auto warnings = [](const char* name) {
    Json job =
        line_job(2, R"({"apps": [{"use": "ping", "at": 0, "to": 1, "count": "$n"}], "sweep": {"n": [1]}})");
    job["apps"][0]["name"] = name;
    return LoadedJob(job)->warnings();
  };
  for (const char* text : {"size=$n", "$n.csv", "$n ms", "${n}", "{{ n }}"})
    EXPECT_THAT(warnings(text), ElementsAre(HasSubstr("write {{n}}"))) << text;
  for (const char* text : {"a $name", "$$n", "{{n}}"}) EXPECT_THAT(warnings(text), ElementsAre()) << text;
  EXPECT_THAT(refusal(line_job(2, R"({"duration": "$n s", "sweep": {"n": [1]}})")), HasSubstr("write {{n}}"));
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
