#include "runner/results_folder.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Results, UsersTextStaysTextInTables) {
  const Result result = run(Json::parse(
      R"({"clock": "virtual", "duration": "1s", "topology": {"links": [{"a": "=1+1", "b": "x,\"y\""}]}})"));
  EXPECT_THAT(result.files.at("routers.csv"), HasSubstr("\n'=1+1,"));
  EXPECT_THAT(result.files.at("routers.csv"), HasSubstr("\n\"x,\"\"y\"\"\","));
}

TEST(Results, AFolderInUseIsNeverOverwrittenUnasked) {
  using IfTaken = runner::ResultsFolder::IfTaken;
  const io::TemporaryFolder scratch;
  const auto claim = [&](const Path& folder, IfTaken if_taken, std::string_view patch) {
    LoadedJob job(patched(torus_job(patch), R"({"name": "one"})"));
    job->check();
    const runner::ResultsFolder results(folder, if_taken, *job, {});
  };
  const Path folder = scratch.path() / "results";
  claim(folder, IfTaken::refuse, "{}");
  claim(folder, IfTaken::resume, "{}");
  EXPECT_THAT(thrown_by([&] { claim(folder, IfTaken::refuse, "{}"); }), HasSubstr("--force"));
  EXPECT_THAT(thrown_by([&] { claim(folder, IfTaken::resume, R"({"seed": 2})"); }), HasSubstr("another job"));
  EXPECT_THAT(thrown_by([&] { claim(scratch.path(), IfTaken::replace, "{}"); }),
              HasSubstr("something other than results"));
}

}  // namespace
}  // namespace litebed::test
