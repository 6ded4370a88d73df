#include "jobs/topology/route_file.hpp"

#include <fmt/format.h>

#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(StaticRoutes, WrittenTablesGiveTheSameRun) {
  const Json computed = torus_job();
  const io::TemporaryFolder folder;
  jobs::write_routes(LoadedJob(computed)->prepare(0)->scenario, folder.path() / "routes.csv");
  const Json loaded = patched(computed, R"({"routing": {"use": "stc", "file": "r"}})");
  EXPECT_EQ(run(loaded, {{"r", io::read_file(folder.path() / "routes.csv")}}).run["metrics"],
            run(computed).run["metrics"]);
}

TEST(StaticRoutes, LoopsGapsAndStrangersAreRefused) {
  const Json job = line_job(3, R"({"duration": "1s", "routing": {"use": "stc", "file": "r"}})");
  const std::string most = "router,destination,next_hop\n1,0,0\n2,0,1\n0,1,1\n2,1,1\n0,2,1\n";
  EXPECT_THAT(refusal(job, {{"r", most + "1,2,2\n"}}), HasSubstr("accepted"));
  EXPECT_THAT(refusal(job, {{"r", most}}), HasSubstr("gap"));
  EXPECT_THAT(refusal(job, {{"r", most + "1,2,0\n"}}), HasSubstr("loop"));
  EXPECT_THAT(refusal(job, {{"r", most + "0,2,2\n"}}), HasSubstr("no neighbor"));
}

}  // namespace
}  // namespace litebed::test
