#include "support/jobs.hpp"

namespace litebed::test {
namespace {

/// The objects whose responses get through, of those that are asked for at once.
std::string survivors(std::string_view queue, const std::string& rows) {
  Json job = line_job(
      2,
      R"({"links": {"overrides": [{"from": 1, "to": 0, "bandwidth": "1Mbps"}]}, "content": {"origins": [1]},
    "requests": {"trace": "t.csv", "clients": [0], "retries": 0, "log": true}})");
  job["links"]["overrides"][0]["queue"] = Json::parse(queue);
  std::string names;
  for (const auto& row : run(job, {{"t.csv", "time,object,size\n" + rows}}).table("requests.csv"))
    names += row.at("outcome") == "origin" ? row.at("object") : "";
  return names;
}

TEST(DropHead, GivesUpTheOldestPacketsUntilTheNewOneFits) {
  const std::string rows = "0,a,100\n0,b,100\n0,c,100\n0,d,100\n0,e,200\n0,f,400\n";
  EXPECT_EQ(survivors(R"({"packets": 2})", rows), "abc");
  EXPECT_EQ(survivors(R"({"packets": 2, "policy": "drophead"})", rows), "aef");
  EXPECT_EQ(survivors(R"({"bytes": "300B", "policy": "drophead"})", rows), "ade");
  EXPECT_EQ(survivors(R"({"packets": 0, "policy": "drophead"})", rows), "a");
}

}  // namespace
}  // namespace litebed::test
