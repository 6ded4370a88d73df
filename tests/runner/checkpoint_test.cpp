#include "runner/checkpoint.hpp"

#include "runner/live/live_service.hpp"
#include "runner/local_run.hpp"
#include "runner/threaded_run.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

/// Runs the job to its end, but leaves its last checkpoint and the files that it wrote after that, as a kill
/// just before the end would.
void run_until_killed(const jobs::Experiment& experiment, const srouter::Placement& placement,
                      const Path& folder, const std::string& identity = "the run") {
  const std::size_t partitions = *std::max_element(placement.begin(), placement.end()) + 1U;
  runner::Recorder recorder(experiment, folder, runner::log_path(folder, "here"));
  runner::CheckpointFile checkpoints(folder,
                                     identity == "the run" ? experiment.provenance.digest() : identity);
  runner::run_on_threads(experiment, {placement, std::vector<std::string>(partitions, "here")}, recorder,
                         &checkpoints);
}

Result resume_in(jobs::Job& job, const Path& folder) {
  const auto experiment = job.prepare(0);
  auto [own_end, parents_end] = io::open_socket_pair();
  io::LineChannel to_parent(std::move(own_end));
  runner::LiveRun live(job, 0, *experiment, to_parent, "here", runner::log_path(folder, "here"));
  runner::RunProgress progress;
  runner::execute_here(live, {folder, "here", 1, false}, progress);
  return read_result(folder);
}

std::multiset<std::string> lines_in(const std::string& text) {
  std::istringstream stream(text);
  std::multiset<std::string> lines;
  for (std::string line; std::getline(stream, line);) lines.insert(line);
  return lines;
}

TEST(Checkpoint, ARunGoesOnFromItWithTheMetricsTablesAndCapturesOfAnUnbrokenOne) {
  check_property(40, [] {
    Json job = patched(random_job(), R"({"requests": {"log": true}, "capture": [{"a": 0, "b": 1}]})");
    job["topology"]["attach"] = 1;
    const Result whole = run(job);
    job["checkpoint"] = "500us";
    LoadedJob loaded(job);
    const auto experiment = loaded->prepare(0);
    const io::TemporaryFolder folder;
    run_until_killed(*experiment, random_placement(job, pick(1, 3)), folder.path());
    RC_PRE(std::filesystem::exists(folder.path() / "checkpoint"));
    const Result resumed = resume_in(*loaded, folder.path());
    for (const std::string& notice : resumed.notices())
      RC_ASSERT(!notice.starts_with(runner::fresh_start_notice("")));
    RC_ASSERT(findings(resumed).dump() == findings(whole).dump());
    RC_ASSERT(resumed.files.at("captures/1_0_1.pcap") == whole.files.at("captures/1_0_1.pcap"));
    RC_ASSERT(lines_in(resumed.files.at("requests.csv")) == lines_in(whole.files.at("requests.csv")));
    RC_ASSERT(!resumed.files.contains("checkpoint"));
    // The only checkpoint of a very short run may be from before its first event. Such a case does not count.
    RC_PRE(resumed.run["timing"]["resumed_at_seconds"].get<double>() > 0);
  });
}

TEST(Checkpoint, OneThatIsDamagedOrForeignMeansAFreshStartWithANotice) {
  const Json job = torus_job(R"({"checkpoint": "1ms", "requests": {"log": true}})");
  const Result whole = run(job);
  EXPECT_EQ(whole.run["timing"]["resumed_at_seconds"], 0);
  LoadedJob loaded(job);
  const auto experiment = loaded->prepare(0);
  using Change = std::function<void(std::string&)>;
  for (const auto& [file, change, identity, reason] :
       std::vector<std::tuple<Path, Change, std::string, const char*>>{
           {"checkpoint", [](std::string& bytes) { bytes[bytes.size() / 2] ^= 1; }, "the run", "is damaged"},
           {"checkpoint", [](std::string& bytes) { bytes.pop_back(); }, "the run", "is damaged"},
           {"checkpoint", [](std::string& bytes) { bytes.clear(); }, "the run", "is damaged"},
           {"checkpoint", [](std::string& bytes) { bytes[19] = '2'; }, "the run", "another format"},
           {"checkpoint", [](std::string& /*bytes*/) {}, "another run", "another job or run"},
           {"requests.csv", [](std::string& bytes) { bytes.resize(10); }, "the run",
            "requests.csv has been"}}) {
    const io::TemporaryFolder folder;
    run_until_killed(*experiment, srouter::Placement(experiment->scenario.graph->routers()), folder.path(),
                     identity);
    std::string bytes = io::read_file(folder.path() / file);
    change(bytes);
    io::write_file(folder.path() / file, bytes);
    const Result fresh = resume_in(*loaded, folder.path());
    EXPECT_THAT(fresh.notices(), testing::Contains(HasSubstr(reason)));
    EXPECT_EQ(fresh.run["timing"]["resumed_at_seconds"], 0);
    EXPECT_EQ(findings(fresh), findings(whole));
    EXPECT_TRUE(fresh.files.at("requests.csv") == whole.files.at("requests.csv"));
  }
}

TEST(Checkpoint, IsRefusedUnderTheRealClock) {
  EXPECT_THAT(refusal(torus_job(R"({"checkpoint": "1s", "clock": "real"})")),
              HasSubstr("checkpoint: only a run under the virtual clock"));
}

}  // namespace
}  // namespace litebed::test
