#include "results/format/json_codec.hpp"

#include "results/format/summary.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

const Path kFormatOneSamples = Path(LITEBED_SOURCE) / "tests/stored/1";

Json stored_json(const char* file) { return Json::parse(io::read_file(kFormatOneSamples / file)); }

std::string reencoded_run(const Json& run) {
  const io::TemporaryFolder folder;
  io::write_file(folder.path() / "run.json", run.dump());
  return results::encode(results::read_run_result(folder.path()));
}

/// The message of the InputError for the stored sweep's summary, with one value changed.
std::string error_for_summary_with(const char* pointer, const Json& value) {
  Json summary = stored_json("sweep/summary.json");
  summary[Json::json_pointer(pointer)] = value;
  const io::TemporaryFolder folder;
  io::write_file(folder.path() / "summary.json", summary.dump());
  try {
    results::read_summary(folder.path());
  } catch (const InputError& error) {
    return error.what();
  }
  return "(the summary was accepted)";
}

TEST(ResultsCodec, StoredSamplesComeBackAsTheSameText) {
  for (const char* name : {"results", "sweep"}) {
    const Path folder = kFormatOneSamples / name;
    const results::Summary summary = results::read_summary(folder);
    EXPECT_EQ(results::encode(summary) + "\n", io::read_file(folder / "summary.json"));
    ASSERT_FALSE(summary.runs.empty());
    for (const results::RunEntry& entry : summary.runs) {
      const Path run_folder = folder / "runs" / entry.id;
      EXPECT_EQ(results::encode(results::read_run_result(run_folder)) + "\n",
                io::read_file(run_folder / "run.json"));
    }
  }
}

TEST(ResultsCodec, KeepsUnknownKeysInTheirPlaceAndEveryKindOfNumber) {
  const Json run = Json::parse(R"({"format": 1, "before": [1, 2.0], "next": null, "clock": "real",
    "metrics": {"count": 18446744073709551615, "negative": -7, "real": 7.0, "undefined": null},
    "apps": {}, "counters": {}, "placement": {}, "migrations": 1,
    "moves": [{"from": "a", "to": "b", "routers": 2, "at_seconds": 0.5, "pause_ms": 1.0}], "between": {"a": "b"},
    "settled": false, "request_timeout_ms": null, "timing": {"setup_seconds": 0.0, "run_seconds": 1.0},
    "notices": [], "warnings": [], "after": true})");
  EXPECT_EQ(reencoded_run(run), run.dump(2));
}

TEST(ResultsCodec, ADamagedFileIsRefusedWithItsNameAndTheKey) {
  EXPECT_THAT(error_for_summary_with("/runs/1/drops/loss", "many"),
              testing::AllOf(HasSubstr("summary.json is damaged"),
                             HasSubstr(R"(expected a whole number in "loss")")));
  EXPECT_THAT(error_for_summary_with("/runs/0/events/0", Json::object()),
              HasSubstr(R"("at_seconds" is missing)"));
  EXPECT_THAT(error_for_summary_with("/runs/0/state", "asleep"), HasSubstr(R"(unknown value in "state")"));
  EXPECT_THAT(error_for_summary_with("/runs/0/vars", 1), HasSubstr(R"(expected an object in "vars")"));
  EXPECT_THAT(error_for_summary_with("/runs/0/id", "../elsewhere"), HasSubstr("is damaged"));
  EXPECT_THAT(error_for_summary_with("/format", 2), HasSubstr("needs a later litebed"));
  EXPECT_THAT(thrown_by([] {
                reencoded_run(patched(stored_json("results/runs/001/run.json"), R"({"metrics": null})"));
              }),
              testing::AllOf(HasSubstr("run.json is damaged"), HasSubstr(R"("metrics" is missing)")));
}

TEST(ResultsCodec, ARunOfALaterFormatOrCutShortIsRefusedByName) {
  EXPECT_THAT(
      thrown_by([] { reencoded_run(patched(stored_json("results/runs/001/run.json"), R"({"format": 2})")); }),
      HasSubstr("run.json is of format 2"));
  const io::TemporaryFolder folder;
  io::write_file(folder.path() / "run.json", R"({"format": 1, "metr)");
  EXPECT_THAT(thrown_by([&] { results::read_run_result(folder.path()); }), HasSubstr("run.json is damaged"));
}

}  // namespace
}  // namespace litebed::test
