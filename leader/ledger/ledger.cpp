#include "leader/ledger/ledger.hpp"

namespace litebed::leader {
namespace {

using Stage = JobRecord::Stage;

std::uint32_t group_of(std::uint32_t run) { return run / 64; }

}  // namespace

JobState JobEntry::state() const {
  if (record.stage >= Stage::cancelled) return JobState::cancelled;
  if (runs_over() >= runs_wanted()) return failed.empty() ? JobState::done : JobState::failed;
  return runs.empty() ? JobState::queued : JobState::running;
}

const InstanceReport* JobEntry::report(InstanceId instance) const {
  const auto found = reports.find(instance);
  return found == reports.end() ? nullptr : &found->second;
}

std::vector<const PartitionInstance*> JobEntry::owners(const RunRecord& run) const {
  std::vector<const PartitionInstance*> instances = run.initial_instances();
  for (const PartitionInstance*& owner : instances) {
    while (owner != nullptr && has_ended(owner->id) &&
           report(owner->id)->state == InstanceReport::State::moved) {
      const InstanceId successor = report(owner->id)->successor;
      const PartitionInstance* end = run.instances.data() + run.instances.size();
      owner = std::find_if(owner + 1, end,
                           [&](const PartitionInstance& instance) { return instance.id == successor; });
      if (owner == end) owner = nullptr;
    }
  }
  return instances;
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

template <class Kind>
bool Ledger::keep_higher(Kind& kept, const Kind& offered, LedgerDigest& group_digest) {
  if (kept.write_id != 0 && offered.rank() <= kept.rank()) return false;
  group_digest ^= kept.write_id ^ offered.write_id;
  digest_ ^= kept.write_id ^ offered.write_id;
  kept = offered;
  return true;
}

bool Ledger::merge(const Record& record) {
  if (const auto* member = std::get_if<MemberRecord>(&record))
    return keep_higher(members_[member->name], *member, cluster_digest_);
  if (const auto* drain = std::get_if<DrainRecord>(&record))
    return keep_higher(drains_[drain->name], *drain, cluster_digest_);
  const auto of_job = [this](const auto& offered) {
    if constexpr (requires { offered.job; }) {
      JobEntry& entry = jobs_[offered.job];
      const bool removed =
          entry.record.stage == Stage::removed && !std::holds_alternative<JobRecord>(Record(offered));
      if (removed || !merge_into(entry, offered)) return false;
      const bool to_begin = entry.record.stage == Stage::submitted && entry.runs.size() < entry.runs_wanted();
      if (to_begin || (entry.record.stage != Stage::unknown && !entry.open.empty())) {
        active_.insert(offered.job);
      } else {
        active_.erase(offered.job);
      }
    }
    return true;
  };
  return std::visit(of_job, record);
}

bool Ledger::merge_into(JobEntry& entry, const JobRecord& record) {
  if (!keep_higher(entry.record, record, entry.digests[0])) return false;
  if (record.stage != Stage::removed) return true;
  for (const auto& [group, digest] : entry.digests) digest_ ^= digest;
  entry = {};
  return keep_higher(entry.record, record, entry.digests[0]);
}

bool Ledger::merge_into(JobEntry& entry, const RunRecord& record) {
  if (!keep_higher(entry.runs[record.run], record, entry.digests[group_of(record.run)])) return false;
  entry.open.erase(record.run);
  entry.failed.erase(record.run);
  if (!record.over()) entry.open.insert(record.run);
  if (record.state == RunRecord::State::failed) entry.failed.insert(record.run);
  return true;
}

bool Ledger::merge_into(JobEntry& entry, const InstanceReport& record) {
  return keep_higher(entry.reports[record.instance], record, entry.digests[group_of(record.run)]);
}

bool Ledger::merge_into(JobEntry& entry, const FileCopy& record) {
  return keep_higher(entry.copies[record.file][record.host], record, entry.digests[group_of(record.run)]);
}

DrainRecord Ledger::drain(const std::string& host) const {
  const auto found = drains_.find(host);
  return found == drains_.end() ? DrainRecord{host} : found->second;
}

const JobEntry* Ledger::find(const std::string& job) const {
  const auto found = jobs_.find(job);
  if (found == jobs_.end()) return nullptr;
  const Stage stage = found->second.record.stage;
  return stage == Stage::unknown || stage == Stage::removed ? nullptr : &found->second;
}

LedgerDigests Ledger::digests() const {
  LedgerDigests all{{"", {{0, cluster_digest_}}}};
  for (const auto& [job, entry] : jobs_) all[job] = entry.digests;
  return all;
}

std::vector<Record> Ledger::records_differing_from(const LedgerDigests& theirs) const {
  const auto differs = [&](const std::string& job, std::uint32_t group, LedgerDigest digest) {
    const auto groups = theirs.find(job);
    return groups == theirs.end() || !groups->second.contains(group) || groups->second.at(group) != digest;
  };
  std::vector<Record> records;
  if (differs("", 0, cluster_digest_)) {
    for (const auto& [name, member] : members_) records.emplace_back(member);
    for (const auto& [name, drain] : drains_) records.emplace_back(drain);
  }
  for (const auto& [job, entry] : jobs_) {
    std::set<std::uint32_t> groups;
    for (const auto& [group, digest] : entry.digests) {
      if (differs(job, group, digest)) groups.insert(group);
    }
    if (groups.empty()) continue;
    if (groups.contains(0) && entry.record.write_id != 0) records.emplace_back(entry.record);
    const auto add_from = [&](const auto& table) {
      for (const auto& [key, record] : table) {
        if (groups.contains(group_of(record.run))) records.emplace_back(record);
      }
    };
    for (const auto& [file, by_host] : entry.copies) add_from(by_host);
    add_from(entry.reports);
    add_from(entry.runs);
  }
  return records;
}

}  // namespace litebed::leader
