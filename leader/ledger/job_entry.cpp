#include "leader/ledger/job_entry.hpp"

namespace litebed::leader {

JobState JobEntry::state() const {
  if (record.stage >= JobRecord::Stage::cancelled || (record.stopped && runs.empty()))
    return JobState::cancelled;
  if (open.empty() && queued.empty()) return failed.empty() ? JobState::done : JobState::failed;
  return runs.empty() ? JobState::queued : JobState::running;
}

const InstanceReport* JobEntry::report(InstanceId instance) const {
  const auto found = reports.find(instance);
  return found == reports.end() ? nullptr : &found->second;
}

std::vector<const PartitionInstance*> JobEntry::owners(const RunRecord& run) const {
  using enum InstanceReport::State;
  std::vector<const PartitionInstance*> owners = run.initial_instances();
  std::size_t splits = 0;
  const std::size_t initial = owners.size();
  for (const PartitionInstance& instance : run.instances) {
    splits += split_of(instance.id) != nullptr ? 1U : 0U;
    if (instance.prior_owners.empty() || instance.partition >= owners.size()) continue;
    const InstanceId source = owners[instance.partition]->id;
    if (has_ended_as(source, moved) && report(source)->successor == instance.id)
      owners[instance.partition] = &instance;
    if (split_of(source) != nullptr && split_of(source)->successor == instance.id)
      owners.push_back(&instance);
  }
  for (const PartitionInstance*& owner : owners) {
    if (has_ended_as(owner->id, moved)) owner = nullptr;
  }
  owners.resize(initial + splits);
  return owners;
}

const InstanceReport* JobEntry::fatal_report(const RunRecord& run) const {
  const InstanceReport* worst = nullptr;
  for (const PartitionInstance* owner : owners(run)) {
    const InstanceReport* last_report = owner == nullptr ? nullptr : report(owner->id);
    if (last_report == nullptr || last_report->state <= InstanceReport::State::finished) continue;
    if (worst == nullptr || last_report->state > worst->state) worst = last_report;
  }
  return worst;
}

std::vector<const FileCopy*> JobEntry::held_copies(const std::string& file) const {
  std::vector<const FileCopy*> held;
  if (const auto found = copies.find(file); found != copies.end()) {
    for (const auto& [host, copy] : found->second) {
      if (copy.held) held.push_back(&copy);
    }
  }
  return held;
}

bool JobEntry::is_held_by(const std::string& file, const std::string& host) const {
  const auto by_host = copies.find(file);
  return by_host != copies.end() && by_host->second.contains(host) && by_host->second.at(host).held;
}

std::string JobEntry::digest_of(const std::string& file) const {
  const auto by_host = copies.find(file);
  return by_host == copies.end() ? "" : by_host->second.begin()->second.digest;
}

}  // namespace litebed::leader
