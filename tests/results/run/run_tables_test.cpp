#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(RunTables, UsersTextStaysTextInTables) {
  const Result result = run(Json::parse(
      R"({"clock": "virtual", "duration": "1s", "topology": {"links": [{"a": "=1+1", "b": "x,\"y\""}]}})"));
  EXPECT_THAT(result.files.at("routers.csv"), HasSubstr("\n'=1+1,"));
  EXPECT_THAT(result.files.at("routers.csv"), HasSubstr("\n\"x,\"\"y\"\"\","));
}

}  // namespace
}  // namespace litebed::test
