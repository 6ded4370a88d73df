#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using Links = std::vector<std::vector<std::string>>;

TEST(Events, CentralLinksAreThoseOnTheMostShortestPaths) {
  // Of the ordered pairs, 18 cross the bridge c-d, 8 each other link at c or d, and 2 each of the rest.
  LoadedJob job(Json::parse(R"({"duration": "2s", "topology": {"links": [
    {"a": "a", "b": "b"}, {"a": "a", "b": "c"}, {"a": "b", "b": "c"}, {"a": "c", "b": "d"},
    {"a": "d", "b": "e"}, {"a": "d", "b": "f"}, {"a": "e", "b": "f"}]},
    "events": [{"at": "1s", "link": {"top_betweenness": 2}, "state": "down"}]})"));
  const auto experiment = job->prepare(0);
  EXPECT_THAT(experiment->topology->link_betweenness().values, ElementsAre(2, 8, 8, 18, 8, 8, 2));
  EXPECT_EQ(experiment->events[0].links, (Links{{"c", "d"}, {"a", "c"}}));
  EXPECT_EQ(experiment->scenario.link_changes.size(), 4U);
}

TEST(Events, PathsOfEqualLengthShareTheirLinks) {
  LoadedJob job(line_job(4, R"({"topology": {"generate": "ring"}, "duration": "1s"})"));
  EXPECT_THAT(job->prepare(0)->topology->link_betweenness().values, ElementsAre(4, 4, 4, 4));
}

TEST(Events, RandomLinksComeUpAgainAndDifferBySeed) {
  LoadedJob job(torus_job(R"({"repeat": 2, "events": [{"at": "1s", "link": {"random": 3}, "state": "down"},
                                                      {"at": "2s", "link": {"random": 3}, "state": "up"}]})"));
  const std::vector<jobs::ScriptedEvent> events = job->prepare(0)->events;
  EXPECT_EQ(events[0].links.size(), 3U);
  EXPECT_EQ(events[0].links, events[1].links);
  EXPECT_EQ(events[0].until, events[1].at);
  EXPECT_NE(events[0].links, job->prepare(1)->events[0].links);
}

TEST(Events, ARuleThatCannotBeMeantIsRefusedOrWarnedOf) {
  for (const auto& [event, words] : {std::pair{R"({"link": {"random": 1}, "a": 0, "b": 1})", "either"},
                                     {R"({"link": {"random": 999}})", "link.random"},
                                     {R"({"link": {"random": "0.1%"}})", "selects no link"},
                                     {R"({"link": {"top_degree": 1}})", "top_betweenness"},
                                     {R"({"link": {"random": 1}, "router": 0})", "link"}}) {
    Json job = torus_job();
    job["events"].push_back(patched(Json::parse(event), R"({"at": "1s", "state": "down"})"));
    EXPECT_THAT(refusal(job), HasSubstr(words)) << event;
  }
  LoadedJob job(torus_job(R"({"events": [{"at": "1s", "router": {"random": 5}, "state": "down"},
                                         {"at": "2s", "router": {"random": 5}, "state": "up"}]})"));
  EXPECT_THAT(job->prepare(0)->warnings, testing::Contains(HasSubstr("each event draws its own")));
}

}  // namespace
}  // namespace litebed::test
