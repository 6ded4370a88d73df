#include "runner/results_folder.hpp"

#include "results/format/json_codec.hpp"
#include "results/format/summary.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(ResultsFolder, AFolderInUseIsNeverOverwrittenUnasked) {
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
  EXPECT_THAT(thrown_by([&] { claim(folder, IfTaken::refuse, "{}"); }), HasSubstr("go on with --resume"));
  io::write_file(folder / "summary.json", "{}");
  EXPECT_THAT(thrown_by([&] { claim(folder, IfTaken::refuse, "{}"); }),
              HasSubstr("replace them with --force"));
  EXPECT_THAT(thrown_by([&] { claim(scratch.path(), IfTaken::replace, "{}"); }),
              HasSubstr("something other than results"));
}

TEST(ResultsFolder, AWarningAddedToAStoredRunChangesNothingElse) {
  const Path stored = Path(LITEBED_SOURCE) / "tests/stored/1/results";
  const io::TemporaryFolder scratch;
  jobs::Job job(stored / "job", {}, [](const std::string& /*notice*/) {});
  job.check();
  runner::ResultsFolder folder(scratch.path() / "results", runner::ResultsFolder::IfTaken::refuse, job,
                               [](const results::RunEntry& /*run*/) {});
  const Path file = folder.begin_run(0) / "run.json";
  std::filesystem::copy(stored / "runs/001/run.json", file);
  Json expected = Json::parse(io::read_file(file));
  expected["warnings"].push_back("a log is missing");
  folder.end_run(0, "", {"a log is missing"});
  EXPECT_EQ(io::read_file(file), expected.dump(2) + "\n");
}

}  // namespace
}  // namespace litebed::test
