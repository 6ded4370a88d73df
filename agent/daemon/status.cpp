#include "agent/daemon/status.hpp"

#include <algorithm>

namespace litebed::agent {
namespace {

using namespace leader;

Fields describe_seat(const JobEntry& job, const PartitionInstance& seat) {
  Fields described{
      {"seat", seat.id}, {"host", seat.host}, {"ended", job.has_ended(seat.id)}, {"files", Fields::object()}};
  if (!job.has_ended(seat.id)) return described;
  for (const std::string& file : job.report(seat.id)->files) described["files"][file] = digest_of(job, file);
  return described;
}

}  // namespace

std::string digest_of(const JobEntry& job, const std::string& file) {
  const auto copies = job.copies.find(file);
  return copies == job.copies.end() ? "" : copies->second.begin()->second.digest;
}

Fields describe_nodes(const ClusterView& view, const std::string& leader) {
  auto running_instances = view.running_instances();
  Fields nodes = Fields::array();
  for (const auto& [name, member] : view.ledger.members()) {
    const bool up = view.up.contains(name);
    nodes.push_back({{"name", name},
                     {"pid", member.pid},
                     {"leader", name == leader},
                     {"state", !up                                ? "down"
                               : view.ledger.drain(name).draining ? "draining"
                                                                  : "up"},
                     {"address", member.address},
                     {"port", member.port},
                     {"cpu", member.capacity[kCpu]},
                     {"memory_bytes", static_cast<std::uint64_t>(member.capacity[kMemory])},
                     {"egress_bps", member.capacity[kEgress]},
                     {"ingress_bps", member.capacity[kIngress]},
                     {"load", up ? Fields(view.up.at(name).load) : Fields()},
                     {"disk_full", up && view.up.at(name).full},
                     {"partitions", running_instances[name].size()}});
  }
  return nodes;
}

Fields describe_job(const JobEntry& job) {
  const JobRecord& record = job.record;
  const bool ended = job.open.empty() && job.state() != JobState::queued && job.state() != JobState::running;
  std::string note = ended ? "" : record.note;
  if (!job.failed.empty()) note = job.runs.at(*job.failed.begin()).error;
  std::set<std::string> hosts;
  for (const std::uint32_t run : job.open) {
    if (note.empty() && !job.runs.at(run).remarks.empty()) note = job.runs.at(run).remarks.back();
    for (const PartitionInstance* seat : job.owners(job.runs.at(run))) {
      if (seat != nullptr && job.runs.at(run).state == RunRecord::State::running) hosts.insert(seat->host);
    }
  }
  return {{"id", record.job},
          {"name", record.name},
          {"state", name_of(job.state())},
          {"ended", ended},
          {"submitted", record.submitted},
          {"runs", job.runs_wanted()},
          {"runs_ended", job.runs_over()},
          {"runs_failed", job.failed.size()},
          {"hosts", hosts},
          {"note", note}};
}

Fields describe_jobs(const Ledger& ledger) {
  Fields jobs = Fields::array();
  for (const auto& [id, job] : ledger.jobs()) {
    if (ledger.find(id) != nullptr) jobs.push_back(describe_job(job));
  }
  std::stable_sort(jobs.begin(), jobs.end(),
                   [](const Fields& a, const Fields& b) { return a["submitted"] < b["submitted"]; });
  return jobs;
}

Fields describe_runs(const JobEntry& job, std::uint32_t first) {
  constexpr std::size_t kMostRuns = 200;
  constexpr std::array kStates{"running", "lost", "cancelled", "failed", "done"};
  Fields runs = Fields::array();
  for (auto entry = job.runs.lower_bound(first); entry != job.runs.end() && runs.size() < kMostRuns;
       ++entry) {
    const RunRecord& run = entry->second;
    Fields seats = Fields::array();
    for (const PartitionInstance& seat : run.seats) seats.push_back(describe_seat(job, seat));
    runs.push_back({{"run", run.run},
                    {"state", kStates.at(static_cast<std::size_t>(run.state))},
                    {"over", run.over()},
                    {"error", run.error},
                    {"remarks", run.remarks},
                    {"seats", std::move(seats)}});
  }
  return runs;
}

}  // namespace litebed::agent
