#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using Repeats = Sandbox;

TEST_F(Repeats, GoOnUntilTheIntervalIsNarrow) {
  const auto summary = [&](const char* within) {
    Json document = torus_job(R"({"repeat": {"metric": "hit_ratio", "most": 25}})");
    document["repeat"]["within"] = within;
    return ask({"run", job(document)});
  };
  EXPECT_EQ(summary("90%")["runs"].size(), 3U);
  const Json narrow = summary("1.2%");
  const Json& estimate = narrow["points"][0]["metrics"]["hit_ratio"];
  EXPECT_GT(narrow["runs"].size(), 3U);
  EXPECT_LE(estimate["ci95"].get<double>(), 0.012 * estimate["mean"].get<double>());
  EXPECT_THAT(summary("0.001%")["warnings"].dump(), HasSubstr("after 25 repeats"));
}

TEST_F(Repeats, AreTheSameOnACluster) {
  Json document = torus_job(
      R"({"repeat": {"metric": "hit_ratio", "within": "1.2%", "most": 25}, "sweep": {"size": [3, 6]}})");
  document["routers"][0]["chain"][0]["capacity"] = "$size";
  const Json lone = ask({"run", job(document), "-o", "lone"});
  ask({"deploy", "--local", "2"});
  const std::string id = submit(document);
  finish(id);
  EXPECT_EQ(listed(id)["runs"], lone["runs"].size());
  EXPECT_EQ(io::read_file(path(id) / "points.csv"), io::read_file(path("lone/points.csv")));
}

}  // namespace
}  // namespace litebed::test
