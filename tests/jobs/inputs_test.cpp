#include "io/system/archive.hpp"
#include "io/system/child_process.hpp"
#include "jobs/topology/formats/topology_file.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

jobs::TopologyCounts census_of(std::string_view topology, const Files& files = {}) {
  return LoadedJob(Json{{"topology", Json::parse(topology)}, {"duration", "1s"}}, files)
      ->prepare(0)
      ->topology->counts;
}

TEST(Generators, HaveTheirSizes) {
  const std::vector<std::tuple<const char*, std::size_t, std::size_t>> cases{
      {R"({"generate": "line", "routers": 5})", 5, 4},
      {R"({"generate": "ring", "routers": 5})", 5, 5},
      {R"({"generate": "star", "routers": 5})", 5, 4},
      {R"({"generate": "clique", "routers": 5})", 5, 10},
      {R"({"generate": "tree", "branching": 3, "levels": 3})", 13, 12},
      {R"({"generate": "grid", "width": 4, "height": 3})", 12, 17},
      {R"({"generate": "torus", "width": 4, "height": 3})", 12, 24},
      {R"({"generate": "barabasi_albert", "routers": 100, "attach": 3})", 100, 291}};
  for (const auto& [topology, routers, links] : cases) {
    EXPECT_EQ(census_of(topology).routers, routers) << topology;
    EXPECT_EQ(census_of(topology).links, links) << topology;
  }
}

TEST(Rocketfuel, LatenciesAreMillisecondsAndTheLargestComponentIsUsed) {
  const Json job = Json::parse(
      R"({"clock": "virtual", "topology": {"file": "latencies.intra"}, "apps": [{"use": "ping", "at": "a", "to": "c", "count": 1}]})");
  const Files files{{"latencies.intra", "a b 2\nb a 3\nb c 4\nx y 1\n"}};
  EXPECT_DOUBLE_EQ(run(job, files).app("ping", "rtt_median_ms"), 2 + 4 + 4 + 3);
  LoadedJob loaded(job, files);
  loaded->check();
  EXPECT_THAT(loaded->notices(), testing::Contains(HasSubstr("largest")));
}

TEST(Rocketfuel, MapsLeaveOutOtherNetworksAndACutOffLineIsRefused) {
  const std::string map =
      "1 @A + bb (2) &1 -> <2> <3> {-9} =a r0\n2 @B (1) -> <1> =b r0\n3 @C (1) -> <1> =c r1\n-9 =outside "
      "r1\n";
  EXPECT_EQ(census_of(R"({"file": "m"})", {{"m", map}}).links, 2U);
  EXPECT_THAT(thrown_by([&] {
                census_of(R"({"file": "m"})", {{"m", map + "4 @D (1) -> <1>"}});
              }),
              HasSubstr("cut short"));
}

TEST(Rocketfuel, TheSprintMapHasItsPublishedSize) {
  const auto file = data_file("rocketfuel/1239.latencies.intra");
  if (!file) GTEST_SKIP() << "$LITEBED_DATA does not have the map";
  const auto counts = jobs::read_topology(*file, "map", {}, [](const std::string& /*notice*/) {})->counts;
  EXPECT_EQ(counts.routers, 315U);
  EXPECT_EQ(counts.links, 972U);
}

TEST(Zipf, RequestsFollowTheirPopularityAndRate) {
  const Result result = run(line_job(
      2,
      R"({"content": {"objects": 4, "popularity": {"zipf": 1}, "origins": [0]}, "requests": {"rate": 100, "count": 25000}})"));
  for (const auto& row : result.table("objects.csv")) {
    const double expected = 12'000 / std::stod(row.at("object"));
    EXPECT_NEAR(std::stod(row.at("requests")), expected, 4 * std::sqrt(expected));
  }
  EXPECT_NEAR(result.run["timing"]["emulated_seconds"].get<double>(), 125, 3);
}

Json trace_job() { return line_job(2, R"({"content": {"origins": [1]}, "requests": {"trace": "t.csv"}})"); }

TEST(Traces, ReadTheSameHoweverTheyWereSaved) {
  const std::string plain = "time,client,object,size\n10,0,a,5\n12.5,1,b,7\n";
  std::string wide = "\xff\xfe";
  for (const char letter : plain) wide += {letter, '\0'};
  const Json wanted = run(trace_job(), {{"t.csv", plain}}).run["metrics"];
  EXPECT_EQ(wanted["mean_hops"], 0.5);
  for (const std::string& text :
       {wide, "\xef\xbb\xbf" + plain, std::string("object,size,time,client\r\n\"a\",5,10,0\r\nb,7,12.5,1")}) {
    EXPECT_EQ(run(trace_job(), {{"t.csv", text}}).run["metrics"], wanted);
  }
}

TEST(Traces, ABadRowIsNamedByItsLine) {
  for (const char* row : {"soon,a,1", "2,,1", "2,a,-1", "2,a", "2,a,1,1"}) {
    EXPECT_THAT(refusal(trace_job(), {{"t.csv", std::string("time,object,size\n1,a,1\n") + row}}),
                testing::ContainsRegex("t.csv.*3"))
        << row;
  }
}

TEST(Archives, KeepFilesAndRefuseLinksEscapesAndBombs) {
  const io::TemporaryFolder scratch;
  const Path& top = scratch.path();
  write_job(top / "in", line_job(2), {{"deep/n\xc3\xa4me", std::string(5000, 'x')}});
  io::pack_archive(top / "in", top / "good.tar.zst");
  io::unpack_archive(top / "good.tar.zst", top / "out");
  EXPECT_EQ(io::read_file(top / "out/deep/n\xc3\xa4me").size(), 5000U);
  EXPECT_THAT(thrown_by([&] { io::unpack_archive(top / "good.tar.zst", top / "out", {.bytes = 100}); }),
              HasSubstr("more than 100 bytes"));

  std::filesystem::create_symlink("job.json", top / "in/link");
  const auto unpack_tar = [&](const std::string& entry) {
    io::ChildProcess::start({"tar", "-Pcf", top / "bad.tar", entry},
                            {.output = "/dev/null", .folder = top / "in"})
        .wait();
    return thrown_by([&] { io::unpack_archive(top / "bad.tar", top / "out"); });
  };
  EXPECT_THAT(unpack_tar("link"), HasSubstr("is a link"));
  EXPECT_THAT(unpack_tar("../good.tar.zst"), HasSubstr("outside"));
}

}  // namespace
}  // namespace litebed::test
