#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using TraceCommand = Sandbox;

TEST_F(TraceCommand, ShowsTheFirstRowsAndTheBytesOfAllObjects) {
  io::write_file(path("t.csv"), "7,0,a,9000,GET\n7,1,a,900,gets\n8,0,b,5,SET\n9,0,a,9000,GET\n");
  const Words words{"trace",    "t.csv",  "--column", "object=2+3", "--column", "time=1",
                    "--column", "size=4", "--where",  "5=GET,gets", "--ties",   "spread"};
  const Json summary = ask(words);
  EXPECT_EQ(summary["object_bytes"], 9900);
  EXPECT_EQ(summary["first_rows"], Json::parse(R"([{"time": 0, "client": null, "object": "0+a", "size": 9000},
      {"time": 0.5, "client": null, "object": "1+a", "size": 900}, {"time": 2, "client": null, "object": "0+a", "size": 9000}])"));
  EXPECT_THAT(litebed(words).out, testing::ContainsRegex(R"(0\.5 +- +1\+a +900)"));
}

TEST_F(TraceCommand, PrintsNoControlCharactersOfANameAndTakesJsonLinesForNoJob) {
  io::write_file(path("t"), R"({"object": "a\u001b[2J", "topology": 1})"
                            "\n"
                            R"({"object": "b"})"
                            "\n");
  const Call call = litebed({"trace", "t"});
  EXPECT_THAT(call.out,
              testing::AllOf(HasSubstr("jsonl"), HasSubstr("[2J"), testing::Not(HasSubstr("\x1b"))));
}

// The repeats have 1, 2, 2 and 0 other objects before them.
TEST_F(TraceCommand, GivesLrusHitsAtTheCapacitiesAskedForOrAtEveryStep) {
  io::write_file(path("t.txt"), "a\nb\na\nc\nb\na\na\nd\n");
  EXPECT_EQ(ask({"trace", "t.txt", "--curve", "2,100,1"})["curve"], Json::parse(R"([
      {"capacity": 2, "hits": 2, "miss_ratio": 0.75}, {"capacity": 100, "hits": 4, "miss_ratio": 0.5},
      {"capacity": 1, "hits": 1, "miss_ratio": 0.875}])"));
  EXPECT_THAT(litebed({"trace", "t.txt", "--curve", "all"}).out,
              testing::ContainsRegex("1 +1 +0.875000\n *2 +2 +0.750000\n *3 +4 +0.500000\n$"));
  for (const char* bad : {"0", "1kB", "1,,2", "1.5", ""})
    EXPECT_THAT(litebed({"trace", "t.txt", "--curve", bad}).err, HasSubstr("--curve expects all")) << bad;
}

TEST_F(TraceCommand, TheCurveOfAJobHasTheHitsOfItsRun) {
  io::write_file(path("job.json"),
                 line_job(1, R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 30}]}],
      "content": {"objects": 500, "popularity": {"zipf": 0.8}, "origins": [0]}, "requests": {"rate": 1, "count": 5000}})")
                     .dump());
  EXPECT_EQ(ask({"trace", "job.json", "--curve", "30"})["curve"][0]["hits"],
            ask({"run", "job.json", "-o", "out"})["runs"][0]["metrics"]["hits"]);
}

}  // namespace
}  // namespace litebed::test
