#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using OtherSystems = Sandbox;

TEST_F(OtherSystems, Linux4DeploysAndRunsAJobWithoutHoldingTheCallersPipe) {
  const std::string output =
      shell({LITEBED_REFUSE_CALLS, "424", "999", std::to_string(ENOSYS), "sh", "-ec",
             R"("$0" deploy --local 2 7>&1 | cat; "$0" submit --wait "$1" 2>&1; "$0" teardown --discard)",
             LITEBED_PROGRAM, job(torus_job(R"({"placement": {"hosts": 2}})"))});
  EXPECT_THAT(output, testing::AllOf(HasSubstr("has 2 agents"), HasSubstr("done"), HasSubstr("is gone")));
}

TEST_F(OtherSystems, ACallerMayIgnoreChildrenAndCloseStreams) {
  shell({"bash", "-c", R"(trap '' CHLD; exec "$0" run "$1" -o out <&- 2>&-)", LITEBED_PROGRAM,
         job(torus_job())});
  EXPECT_EQ(Json::parse(io::read_file(path("out/summary.json")))["runs"][0]["metrics"],
            ask({"run", job(torus_job())})["runs"][0]["metrics"]);
}

TEST_F(OtherSystems, ALimitOnTheSizeOfFilesIsNamed) {
  const Call call = start({"prlimit", "--fsize=5000", LITEBED_PROGRAM, "run",
                           job(torus_job(R"({"requests": {"log": true}})"))})
                        .finish();
  EXPECT_EQ(call.status, 1);
  EXPECT_THAT(call.err, HasSubstr("File too large"));
}

}  // namespace
}  // namespace litebed::test
