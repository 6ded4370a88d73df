#include <cmath>

#include "jobs/workload/chunking.hpp"
#include "results/metrics/similarity.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(Chunking, MeasuresWhatAChunkOverstates) {
  const jobs::Chunking even = jobs::chunk_evenly({1, 0.5, 0.5, 0.25}, 2, -1);
  EXPECT_THAT(even.reach, ElementsAre(1, 0.5));
  EXPECT_DOUBLE_EQ(even.distance, (0.5 + 0.25) / 4);
  EXPECT_THAT(jobs::chunk_optimally({1, 0.5, 0.5, 0.25}, 2, -1).bounds, ElementsAre(0, 1, 4));
}

TEST(Chunking, TheOptimumIsThatOfBruteForce) {
  check_property(300, [] {
    jobs::Viewing viewing;
    for (int part = pick(1, 9); part > 0; --part) viewing.push_back(pick(0, 20) / 20.0);
    std::vector<double> least(viewing.size() + 1, HUGE_VAL);
    for (unsigned cuts = 0; cuts < 1U << (viewing.size() - 1); ++cuts) {
      std::vector<std::size_t> bounds{0};
      for (std::size_t part = 1; part <= viewing.size(); ++part) {
        if (part == viewing.size() || (cuts >> (part - 1) & 1U) != 0) bounds.push_back(part);
      }
      least[bounds.size() - 1] = std::min(least[bounds.size() - 1], jobs::chunk_at(viewing, bounds).distance);
    }
    for (std::size_t count = 1; count <= viewing.size(); ++count)
      RC_ASSERT(std::abs(jobs::chunk_optimally(viewing, count, -1).distance - least[count]) < 1e-12);
    const double target = pick(0, 30) / 100.0 + 1e-7;
    const auto fewest =
        std::find_if(least.begin(), least.end(), [&](double distance) { return distance <= target; });
    RC_ASSERT(std::ssize(jobs::chunk_optimally(viewing, viewing.size(), target).reach) ==
              fewest - least.begin());
  });
}

Json video_job(std::string_view patch = "{}") {
  return patched(
      line_job(
          3,
          R"({"links": {"delay": "1ms"}, "content": {"objects": 1, "popularity": "uniform", "size": "900B", "origins": 0,
      "chunks": {"count": 3, "viewing": [4, 2, 1], "playback": "2400bps"}}, "requests": {"rate": 10, "count": 7000}})"),
      patch);
}

TEST(Chunks, AreAskedForByTheViewersWhoGetThatFar) {
  const Rows objects = run(video_job()).table("objects.csv");
  ASSERT_EQ(objects.size(), 3U);
  for (std::size_t chunk = 0; chunk < 3; ++chunk) {
    EXPECT_EQ(objects[chunk].at("object"), "1/" + std::to_string(chunk + 1));
    EXPECT_EQ(objects[chunk].at("size_bytes"), "300");
    EXPECT_NEAR(std::stod(objects[chunk].at("requests")), 4000 >> chunk, 120);
  }
}

TEST(Chunks, AreDueAtTheRateOfPlaybackOnAnyNumberOfThreads) {
  const Json job = video_job(
      R"({"content": {"chunks": {"viewing": null}}, "requests": {"rate": 0.0001, "count": 30, "log": true}})");
  const Result result = run(job);
  const Rows requests = result.table("requests.csv");
  EXPECT_NEAR(std::stod(requests[2].at("time_s")) - std::stod(requests[0].at("time_s")), 2, 1e-6);
  EXPECT_EQ(findings(run(job, {}, {0, 1, 2})), findings(result));
  EXPECT_THAT(refusal(video_job(R"({"content": {"chunks": {"distance": 0.1}}})")), HasSubstr("either"));
}

TEST(Hectic, BeatsLruAndCachedbitOnChunks) {
  const auto byte_hits = [](const char* cache) {
    Json job = video_job(
        R"({"topology": {"routers": 4}, "content": {"objects": 50, "popularity": {"zipf": 0.8}}, "requests": {"clients": [3], "warmup": 3000, "count": 4000}})");
    job["routers"] = {
        {{"select", "all"}, {"chain", {patched({{"use", "cache"}, {"capacity", "2kB"}}, cache)}}}};
    return run(job).metric("byte_hit_ratio");
  };
  const double cachedbit = byte_hits(R"({"admit": "cachedbit"})");
  EXPECT_GT(cachedbit, byte_hits("{}"));
  EXPECT_GT(byte_hits(R"({"admit": "cachedbit", "policy": "hectic"})"), cachedbit);
}

TEST(Similarity, TellsTheSameObjectsFromTheSamePlaces) {
  const results::Similarity found =
      results::similarity({{"a", {"1", "2"}}, {"b", {"3"}}}, {{"a", {"1", "3"}}, {"b", {"2"}}});
  EXPECT_EQ(found.of_caches, (1.0 / 3 + 0) / 2);
  EXPECT_EQ(found.of_network, 1);
}

}  // namespace
}  // namespace litebed::test
