#include <numeric>

#include "jobs/inspection/inspection.hpp"
#include "jobs/inspection/trace_summary.hpp"
#include "jobs/workload/numbering.hpp"
#include "support/saved_forms.hpp"

namespace litebed::test {
namespace {

Json replay_job(std::string_view requests = "{}") {
  Json job = line_job(2, R"({"content": {"origins": [1]}})");
  job["requests"] = patched({{"trace", "t"}}, requests);
  return job;
}

/// Each request as "seconds:object:size ", and then the notices.
std::string requests_in(const std::string& trace, std::string_view requests = "{}") {
  LoadedJob job(replay_job(requests), {{"t", trace}});
  const auto experiment = job->prepare(0);
  std::array<srouter::Request, 20> batch;
  std::ostringstream text;
  for (const srouter::Request& request :
       std::span(batch).first(experiment->scenario.workload->open()->read(batch))) {
    text << to_seconds(request.time) << ":" << request.object << ":"
         << experiment->scenario.objects.size(request.object).count << " ";
  }
  for (const std::string& notice : job->notices()) text << notice;
  return text.str();
}

constexpr const char* kThreeRequests = "0:0:10 1:1:30 3:0:10 ";

TEST(TraceFiles, EveryFormatGivesTheSameRequestsHoweverItWasSaved) {
  for (const std::string format : {"csv", "dates", "milliseconds", "time_id_size", "clf", "squid"}) {
    for (const auto& [form, text] : saved_forms(fixture("traces/" + format)))
      EXPECT_THAT(requests_in(text),
                  testing::MatchesRegex(std::string(kThreeRequests) + "(.*dealt to requests.clients)?"))
          << format << ", " << form;
  }
}

TEST(TraceFiles, OracleGeneralIsRecognizedAndACutRecordRefused) {
  std::string bytes;
  for (auto [time, id, size, next] :
       {std::tuple(5U, 1UL << 40, 10U, 3L), {6U, 9UL, 30U, -1L}, {8U, 1UL << 40, 10U, INT64_MAX}})
    State::saving_to(bytes)(time, id, size, next);
  EXPECT_EQ(requests_in(bytes), kThreeRequests);
  EXPECT_THAT(refusal(replay_job(), {{"t", bytes + "x"}}), HasSubstr("cut short"));
}

TEST(TraceFiles, ColumnsCanBeNumberedAndTimesHaveAUnit) {
  const char* numbered = R"({"columns": {"object": 3, "time": 1, "size": 2}, "time_unit": "100ms"})";
  EXPECT_EQ(requests_in("10,10,a\n20,30,b\n40,10,a\n", numbered), kThreeRequests);
  EXPECT_EQ(requests_in("My trace\nwhen;bytes;what\n10;10;a\n20;30;b\n40;10;a\n", numbered), kThreeRequests);
  EXPECT_EQ(requests_in("time_ns,object,size\n1700000000000000001,a,10\n1700000001000000001,b,"
                        "30\n1700000003000000001,a,10\n"),
            kThreeRequests);
  EXPECT_THAT(refusal(replay_job(R"({"columns": {"object": 1}})"), {{"t", "x,y\nx,z\n"}}),
              HasSubstr("\"header\""));
}

TEST(TraceFiles, IdsAreAnyTextAndAHeadingAboveThemIsNone) {
  const std::string three = "0:0:1000 1:1:1000 2:0:1000 ";
  EXPECT_EQ(requests_in("7\n07\n7\n"), three);
  EXPECT_EQ(requests_in("Object\n/a\n/A\n/a\n"), three);
  EXPECT_EQ(requests_in("a, b\nc d\na, b\n", R"({"format": "ids"})"), three);
  EXPECT_THAT(requests_in("lbn\n7\n8\n7\n"),
              testing::AllOf(testing::StartsWith(three), HasSubstr("heading")));
}

TEST(TraceFiles, AHeadingIsHeededEvenAsAComment) {
  EXPECT_EQ(requests_in("# time_ms id size\n0 1 10\n1000 2 30\n3000 1 10\n"), kThreeRequests);
  EXPECT_EQ(requests_in("# time size object\n0 10 1\n1 30 2\n3 10 1\n"), kThreeRequests);
  EXPECT_THAT(requests_in("time_hours,object\n0,a\n1,b\n"), HasSubstr("3600:1"));
  EXPECT_THAT(requests_in("stampMs,object\n0,a\n", R"({"columns": {"time": 1}})"),
              HasSubstr("read as seconds"));
  EXPECT_THAT(requests_in("a\n#b\na\n"), HasSubstr("is a comment"));
  EXPECT_THAT(requests_in("a\n#b\na\n", R"({"format": "ids"})"), HasSubstr("2:0"));
}

TEST(TraceFiles, ClientsCanNameRoutersByLabel) {
  const Json job = patched(
      replay_job(),
      R"({"topology": {"generate": null, "routers": null, "file": "map"}, "content": {"origins": [3]}})");
  EXPECT_EQ(
      run(job, {{"map", fixture("topologies/gml")}, {"t", "client,object\n3,a\nK\xc3\xb6ln & Bonn,a\n"}})
          .metric("mean_hops"),
      1);
}

TEST(TraceFiles, ChangedSizesBackwardTimesAndBadRowsHaveRules) {
  const std::string trace = "time,object,size\n5,a,10\nsoon,c,1\n8,b,30\n6,a,99\n9,b\n";
  EXPECT_THAT(refusal(replay_job(), {{"t", trace}}), HasSubstr("t, line 3"));
  const std::string read = requests_in(trace, R"({"bad_rows": "skip"})");
  EXPECT_THAT(read, testing::StartsWith("0:0:10 3:1:30 3:0:10 t:"));
  for (const char* words : {"wrong in 2 rows", "backwards in 1 rows", "size in 1 rows"})
    EXPECT_THAT(read, HasSubstr(words));
}

TEST(TraceFiles, ANoticeNamesItsLineFarIntoTheFile) {
  std::string trace = "object,size\n";
  for (int line = 2; line <= 1000; ++line) trace += line == 700 ? "a,11\n" : "a,10\n";
  EXPECT_THAT(requests_in(trace), HasSubstr("size in 1 rows; it keeps the first (the first: line 700)"));
}

// Among so many, about ten pairs share a hash.
TEST(TraceFiles, EachOfManyNamesKeepsANumberOfItsOwn) {
  std::vector<std::string> names(300'000);
  std::vector<std::uint32_t> in_order(names.size());
  std::iota(in_order.begin(), in_order.end(), 0);
  for (const std::uint32_t number : in_order) names[number] = "/" + std::to_string(number);
  jobs::Numbering numbering;
  for (int pass = 0; pass < 2; ++pass) {
    std::vector<std::uint32_t> numbers(names.size());
    numbering.number(names, numbers);
    EXPECT_TRUE(numbers == in_order) << "pass " << pass;
  }
  EXPECT_TRUE(std::move(numbering).names() == names);
}

TEST(TraceFiles, WhatCannotBeRunIsRefused) {
  for (const auto& [requests, trace, words] : std::vector<std::tuple<const char*, const char*, const char*>>{
           {"{}", "", "empty"},
           {"{}", "time,object\n", "no requests"},
           {R"({"warmup": 2})", "a\nb\n", "only 2 requests"},
           {"{}", "time,object\n01/02/2024,a\n", "date such as"},
           {"{}", "time,object\n2023-02-29,a\n", "date such as"},
           {"{}", "time,object\n0,a\n1700000000000,b\n", "time_unit"},
           {"{}", "time,object\n20240301115959,a\n", "too large for seconds"},
           {"{}", "1,2\n3,4\n", "\"columns\""},
           {R"({"time_unit": "ms"})", "a\nb\n", "no use for"},
           {R"({"bad_rows": "skip"})", "object\na\n\"b\nc\n", "never closed"}}) {
    EXPECT_THAT(refusal(replay_job(requests), {{"t", trace}}), HasSubstr(words)) << trace;
  }
  const Json island =
      patched(replay_job(), R"({"topology": {"generate": null, "routers": null, "file": "map"}})");
  EXPECT_THAT(refusal(island, {{"map", "0 1\n1 2\n8 9\n"}, {"t", "client,object\n0,a\n9,a\n"}}),
              HasSubstr("\"9\" cannot reach an origin"));
}

TEST(TraceFiles, ASavedWorkloadHasItsRequestsAndItsExponent) {
  const io::TemporaryFolder folder;
  write_job(
      folder.path(),
      line_job(
          3,
          R"({"content": {"objects": 20000, "popularity": {"zipf": 0.8}, "origins": [0]}, "requests": {"rate": 5, "count": 60000}})"));
  const auto quiet = [](const std::string& /*notice*/) {};
  const Json generated =
      jobs::inspect_trace(folder.path(), Json::object(), folder.path() / "saved.csv", quiet);
  const Json read = jobs::inspect_trace(folder.path() / "saved.csv", Json::object(), {}, quiet);
  for (const char* key : {"requests", "objects", "one_timers", "clients", "zipf_exponent"})
    EXPECT_EQ(read[key], generated[key]) << key;
  EXPECT_NEAR(read["zipf_exponent"].get<double>(), 0.8, 0.03);
}

}  // namespace
}  // namespace litebed::test
