#include "agent/client/cluster_job.hpp"

#include "agent/client/collection.hpp"
#include "agent/client/downloader.hpp"
#include "agent/client/monitoring.hpp"
#include "agent/protocol/job_files.hpp"
#include "io/system/archive.hpp"
#include "results/format/json_codec.hpp"

namespace litebed::agent {
namespace {

runner::LiveJob::Phase phase_of(leader::RunRecord::State state) {
  using State = leader::RunRecord::State;
  using Phase = runner::LiveJob::Phase;
  return state == State::done        ? Phase::done
         : state == State::failed    ? Phase::failed
         : state == State::cancelled ? Phase::cancelled
                                     : Phase::running;
}

}  // namespace

ClusterJob::Overview ClusterJob::overview() {
  const JobDetails details = get_job_details(client_, id_);
  std::uint32_t next = 0;
  while (runs_.contains(next) && runs_[next].over) ++next;
  for (std::vector<RunStatus> page; !(page = client_.ask(ListRuns{id_, next}).runs).empty();) {
    next = page.back().run + 1;
    for (RunStatus& run : page) runs_[run.run] = std::move(run);
  }
  Overview overview{details.status.name, details.status.ended};
  for (std::uint32_t index = 0; index < details.all_runs; ++index) {
    if (std::ranges::binary_search(details.skipped, index)) continue;
    Run run{index, jobs::Sweep::id_among(details.all_runs, index),
            overview.has_ended ? Phase::cancelled : Phase::queued};
    if (const auto begun = runs_.find(index); begun != runs_.end()) {
      run.phase = phase_of(begun->second.state);
      run.error = begun->second.error;
      if (run.phase == Phase::running) run.processes = begun->second.owners;
    }
    overview.runs.push_back(std::move(run));
  }
  return overview;
}

const InstanceStatus* ClusterJob::find_instance(std::size_t run, leader::InstanceId instance) const {
  if (!runs_.contains(run)) return nullptr;
  const std::vector<InstanceStatus>& instances = runs_.at(run).instances;
  const auto found = std::ranges::find(instances, instance, &InstanceStatus::id);
  return found == instances.end() ? nullptr : &*found;
}

runner::LiveReply ClusterJob::ask(std::size_t run, std::uint64_t process, runner::LiveRequest request) {
  const InstanceStatus* instance = find_instance(run, process);
  if (instance == nullptr) return runner::NoAnswer{};
  return runner::from_line<runner::LiveReply>(
      client_.ask(AskInstance{id_, instance->host, process, runner::to_line(std::move(request))}).line);
}

std::optional<results::RunResult> ClusterJob::result_of(const Run& run) {
  constexpr std::uint64_t kMostBytes = 32 << 20;
  const std::vector<leader::InstanceId>& owners = runs_.at(run.index).owners;
  const InstanceStatus* first = owners.empty() ? nullptr : find_instance(run.index, owners.front());
  if (first == nullptr || first->size > kMostBytes || !first->files.contains(output_file(first->id)))
    return std::nullopt;
  const io::TemporaryFolder scratch;
  try {
    const std::string file = output_file(first->id);
    io::unpack_archive(Downloader(client_, id_, scratch.path()).get(file, first->files.at(file)),
                       scratch.path() / "run", {.bytes = UINT64_MAX});
  } catch (const RequestFailed&) {
    return std::nullopt;
  }
  return results::read_run_result(scratch.path() / "run");
}

Path ClusterJob::report() {
  if (!fetched_) {
    io::TemporaryFolder folder;
    fetch(
        client_, id_, folder.path() / "results", runner::ResultsFolder::IfTaken::refuse,
        [](const std::string& /*notice*/) {}, [](const results::RunEntry& /*run*/) {});
    fetched_ = std::move(folder);
  }
  return fetched_->path() / "results" / "report.html";
}

}  // namespace litebed::agent
