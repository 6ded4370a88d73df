#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using PredictCommand = Sandbox;

TEST_F(PredictCommand, APredictionIsDrawnBesideTheRunAndItsErrorIsSplit) {
  const std::string folder = job(line_job(
      4,
      R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 20}, {"use": "arrivals"}, {"use": "contents"}]}],
    "content": {"objects": 200, "popularity": {"zipf": 0.8}, "origins": 0}, "requests": {"clients": [3], "rate": 1, "warmup": 1000, "count": 50000}})"));
  ask({"run", folder, "--predict", "-o", "out"});
  EXPECT_THAT(io::read_file(path("out/report.html")),
              testing::AllOf(HasSubstr(">a-net<"), HasSubstr(">measured<")));
  EXPECT_THAT(litebed({"run", folder, "--resume", "-o", "out/predicted"}).err,
              HasSubstr("holds predictions"));
  EXPECT_THAT(litebed({"predict", folder, "--against", "out", "-o", "out", "--force"}).err,
              HasSubstr("would replace"));
  const Json error = ask({"predict", folder, "--against", "out"})["runs"][0]["figures"];
  // A line's caches see each other's misses, which are far from independent.
  EXPECT_GT(error["error.dependence"], 1.05);
  EXPECT_NEAR(error["error.single_cache"], 1, 0.01);
  EXPECT_NEAR(error["error.total"],
              error["error.dependence"].get<double>() * error["error.single_cache"].get<double>() *
                  error["error.propagation"].get<double>(),
              1e-9);
  EXPECT_EQ(ask({"similarity", "out/runs/001", "out/runs/001"})["cache_similarity"], 1);

  const Call refused = litebed({"predict", job(torus_job()), "-o", "none"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_EQ(refused.out, "");
  EXPECT_FALSE(std::filesystem::exists(path("none")));
}

}  // namespace
}  // namespace litebed::test
