#include "agent/daemon/status.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "agent/protocol/job_files.hpp"
#include "leader/attempts.hpp"

namespace litebed::agent {
namespace {

/// Empty if some host still has the files of each run that is done.
std::string note_on_lost_results(const leader::ClusterView& view, const leader::JobEntry& job) {
  for (const auto& [index, attempts] : job.runs) {
    if (attempts.back().state != leader::RunRecord::State::done) continue;
    for (const leader::PartitionInstance& instance : attempts.back().instances) {
      const std::string file = output_file(instance.id);
      if (job.copies.contains(file) && view.is_lost(job, file))
        return fmt::format("no host that is up has the results of run {}", index + 1);
    }
  }
  return "";
}

std::size_t count_cancelled_runs(const leader::JobEntry& job) {
  if (job.record.stage != leader::JobRecord::Stage::cancelled) return 0;
  return static_cast<std::size_t>(std::count_if(job.runs.begin(), job.runs.end(), [](const auto& run) {
    return run.second.back().state == leader::RunRecord::State::cancelled;
  }));
}

}  // namespace

std::vector<NodeStatus> describe_nodes(const leader::ClusterView& view, const std::string& leader) {
  auto instances = view.running_instances();
  std::vector<NodeStatus> nodes;
  for (const auto& [name, member] : view.ledger.members()) {
    if (view.ledger.is_forgotten(name)) continue;
    const bool up = view.up.contains(name);
    nodes.push_back({.name = name,
                     .pid = member.pid,
                     .leader = name == leader,
                     .state = !up                                ? NodeState::down
                              : view.ledger.drain(name).draining ? NodeState::draining
                                                                 : NodeState::up,
                     .address = member.address,
                     .port = member.port,
                     .cpu = member.capacity[leader::kCpu],
                     .memory_bytes = static_cast<std::uint64_t>(member.capacity[leader::kMemory]),
                     .egress_bps = member.capacity[leader::kEgress],
                     .ingress_bps = member.capacity[leader::kIngress],
                     .load = up ? std::optional(view.up.at(name).load) : std::nullopt,
                     .disk_full = up && view.up.at(name).disk_full,
                     .fault = up ? view.up.at(name).fault : "",
                     .partitions = instances[name].size(),
                     .unlisted_jobs = view.unlisted_jobs(name)});
  }
  return nodes;
}

JobStatus describe_job(const leader::ClusterView& view, const leader::JobEntry& job) {
  const leader::JobRecord& record = job.record;
  const bool ended =
      job.open.empty() && job.state() != leader::JobState::queued && job.state() != leader::JobState::running;
  std::string note = ended ? note_on_lost_results(view, job) : record.note;
  if (!job.failed.empty()) note = job.run(*job.failed.begin()).error;
  std::set<std::string> hosts;
  double progress = 0;
  for (const std::uint32_t index : job.open) {
    if (note.empty() && !job.run(index).remarks.empty()) note = job.run(index).remarks.back();
    double farthest = 0;
    for (const leader::RunRecord& attempt : job.runs.at(index)) {
      if (!leader::is_under_way(view, job, attempt)) continue;
      for (const leader::PartitionInstance* owner : job.owners(attempt)) {
        hosts.insert(owner->host);
        const auto host = view.up.find(owner->host);
        if (host == view.up.end() && note.empty() && !job.has_ended(owner->id))
          note = owner->host + " is down; its run is given up if that lasts for the grace period";
        if (host != view.up.end() && host->second.progress.contains(owner->id))
          farthest = std::max(farthest, host->second.progress.at(owner->id));
      }
    }
    progress += farthest;
  }
  return {.id = record.job,
          .name = record.name,
          .state = job.state(),
          .ended = ended,
          .submitted = record.submitted,
          .runs = job.runs_wanted(),
          .runs_ended = job.runs_over(),
          .runs_failed = job.failed.size(),
          .runs_cancelled = count_cancelled_runs(job),
          .progress = progress,
          .hosts = {hosts.begin(), hosts.end()},
          .note = note};
}

std::vector<JobStatus> describe_jobs(const leader::ClusterView& view) {
  const leader::Ledger& ledger = view.ledger;
  std::vector<JobStatus> jobs;
  for (const auto& [id, job] : ledger.jobs()) {
    if (ledger.find(id) != nullptr) jobs.push_back(describe_job(view, job));
  }
  std::stable_sort(jobs.begin(), jobs.end(),
                   [](const JobStatus& a, const JobStatus& b) { return a.submitted < b.submitted; });
  return jobs;
}

std::vector<RunStatus> describe_runs(const leader::JobEntry& job, std::uint32_t first) {
  constexpr std::size_t kPageSize = 200;
  std::vector<RunStatus> runs;
  for (auto entry = job.runs.lower_bound(first); entry != job.runs.end() && runs.size() < kPageSize;
       ++entry) {
    const leader::RunRecord& run = entry->second.back();
    RunStatus& status =
        runs.emplace_back(RunStatus{run.run, run.state, run.over(), run.error, run.remarks, {}});
    const auto owners = job.owners(run);
    if (std::ranges::all_of(owners, [&](const auto* owner) {
          return owner != nullptr && job.report(owner->id) != nullptr;
        })) {
      for (const leader::PartitionInstance* owner : owners) status.owners.push_back(owner->id);
    }
    for (const leader::PartitionInstance& instance : run.instances) {
      InstanceStatus& described =
          status.instances.emplace_back(InstanceStatus{instance.id, instance.host, {}});
      if (!job.has_ended(instance.id)) continue;
      described.log = job.report(instance.id)->log;
      for (const std::string& file : job.report(instance.id)->files) {
        described.files[file] = job.digest_of(file);
        if (job.copies.contains(file)) described.size += job.copies.at(file).begin()->second.size;
      }
    }
  }
  return runs;
}

}  // namespace litebed::agent
