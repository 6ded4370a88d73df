#include "results/format/json_codec.hpp"
#include "results/format/summary.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

class FreshResults : public Sandbox {
 protected:
  /// Decodes and encodes the folder's summary.json and each run.json, and returns the summary.
  results::Summary expect_round_trip(const char* name) {
    results::Summary summary = results::read_summary(path(name));
    EXPECT_EQ(results::encode(summary) + "\n", io::read_file(path(name) / "summary.json"));
    for (const results::RunEntry& entry : summary.runs) {
      if (!entry.is_done()) continue;
      const Path folder = path(name) / "runs" / entry.id;
      const results::RunResult result = results::read_run_result(folder);
      EXPECT_EQ(results::encode(result) + "\n", io::read_file(folder / "run.json"));
      EXPECT_TRUE(result.unknown_keys.empty());
    }
    return summary;
  }
};

TEST_F(FreshResults, MeasuredPredictedAndFailedRunsComeBackAsTheSameText) {
  ask({"run", job(torus_job(R"({"links": null, "repeat": 2, "sweep": {"policy": ["lru", "arc"]},
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5, "policy": "$policy"}]}]})")),
       "--predict", "-o", "out"});
  EXPECT_EQ(expect_round_trip("out").points.value().size(), 2U);
  const results::Summary predicted = expect_round_trip("out/predicted");
  EXPECT_TRUE(predicted.runs.front().result.model);
  EXPECT_EQ(predicted.runs.back().state, results::RunState::failed);
}

TEST_F(FreshResults, ARunUnderTheRealClockComesBackAsTheSameText) {
  ask({"run", job(patched(steady_flow(0.2, 1), R"({"events": [{"at": "100ms", "delay": "2ms"}]})")), "-o",
       "out"});
  const results::RunResult result = expect_round_trip("out").runs.at(0).result;
  EXPECT_EQ(result.fidelity.value().hosts.size(), 1U);
  EXPECT_EQ(result.events.value().size(), 1U);
}

}  // namespace
}  // namespace litebed::test
