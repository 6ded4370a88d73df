#include "leader/ledger/ledger.hpp"

#include "results/sweep/repeats.hpp"

namespace litebed::leader {
namespace {

using Stage = JobRecord::Stage;

std::uint32_t group_of(std::uint32_t run) { return run / 64; }

/// What a version of an attempt adds to its ledger's digests.
LedgerDigest digest_of(const RunRecord& attempt) {
  LedgerDigest digest = attempt.write_id;
  for (const PartitionInstance& instance : attempt.instances) digest ^= instance.id;
  return digest;
}

/// The higher of two versions of an attempt, with the instances of both.
RunRecord united(const RunRecord& one, const RunRecord& other) {
  const bool is_higher = one.write_id != 0 && one.rank() >= other.rank();
  RunRecord higher = is_higher ? one : other;
  for (const PartitionInstance& instance : (is_higher ? other : one).instances) {
    const auto is_it = [&](const PartitionInstance& known) { return known.id == instance.id; };
    if (!instance.prior_owners.empty() &&
        std::none_of(higher.instances.begin(), higher.instances.end(), is_it))
      higher.instances.push_back(instance);
  }
  // Initial instances, and targets in ledgers of version 0.1, have no sequence and keep their order.
  std::stable_sort(higher.instances.begin(), higher.instances.end(), [](const auto& a, const auto& b) {
    return b.sequence != 0 && std::pair(a.sequence, a.id) < std::pair(b.sequence, b.id);
  });
  return higher;
}

void queue_unless_begun(JobEntry& job, std::uint32_t first, std::uint32_t end) {
  if (job.record.stopped) return;
  const std::vector<std::uint32_t>& skipped = job.record.skipped;
  for (std::uint32_t run = first; run < end; ++run) {
    if (!job.runs.contains(run) && !std::binary_search(skipped.begin(), skipped.end(), run))
      job.queued.insert(job.queued.end(), run);
  }
}

/// Under the job's RepeatRule, for the sweep point that has this run.
void queue_repeats(JobEntry& job, std::uint32_t run) {
  const RepeatRule& rule = *job.record.repeat_until_narrow;
  const std::uint32_t first = run - run % rule.most;
  const auto value_of = [&](std::size_t repeat) {
    const auto index = static_cast<std::uint32_t>(first + repeat);
    if (rule.known.contains(index)) return std::optional(rule.known.at(index));
    return job.runs.contains(index) ? job.run(index).value : std::nullopt;
  };
  const std::size_t needed =
      results::repeats_until_narrow(rule.within, rule.least, rule.most, value_of).count;
  job.queued.erase(job.queued.lower_bound(first), job.queued.lower_bound(first + rule.most));
  queue_unless_begun(job, first, std::min(job.record.runs, static_cast<std::uint32_t>(first + needed)));
}

void queue_all(JobEntry& job) {
  const auto& rule = job.record.repeat_until_narrow;
  if (!rule) return queue_unless_begun(job, 0, job.record.runs);
  for (std::uint32_t first = 0; first < job.record.runs; first += rule->most) queue_repeats(job, first);
}

}  // namespace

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
      const bool to_begin = entry.record.stage == Stage::submitted && !entry.queued.empty();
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
  const bool is_new = entry.record.stage == Stage::unknown;
  if (!keep_higher(entry.record, record, entry.digests[0])) return false;
  if (is_new) queue_all(entry);
  if (record.stopped) entry.queued.clear();
  if (record.stage != Stage::removed) return true;
  for (const auto& [group, digest] : entry.digests) digest_ ^= digest;
  entry = {};
  return keep_higher(entry.record, record, entry.digests[0]);
}

bool Ledger::merge_into(JobEntry& entry, const RunRecord& record) {
  std::vector<RunRecord>& attempts = entry.runs[record.run];
  auto known = std::find_if(attempts.begin(), attempts.end(), [&](const RunRecord& attempt) {
    return attempt.attempt_id == record.attempt_id;
  });
  if (known == attempts.end()) known = attempts.emplace(known);
  RunRecord& kept = *known;
  RunRecord merged = united(kept, record);
  const LedgerDigest change = digest_of(kept) ^ digest_of(merged);
  if (change == 0) return false;
  entry.digests[group_of(record.run)] ^= change;
  digest_ ^= change;
  kept = std::move(merged);
  std::sort(attempts.begin(), attempts.end(),
            [](const RunRecord& a, const RunRecord& b) { return a.rank() < b.rank(); });
  entry.queued.erase(record.run);
  entry.open.erase(record.run);
  entry.failed.erase(record.run);
  if (!attempts.back().over()) entry.open.insert(record.run);
  if (attempts.back().state == RunRecord::State::failed) entry.failed.insert(record.run);
  if (record.over() && entry.record.repeat_until_narrow) queue_repeats(entry, record.run);
  return true;
}

bool Ledger::merge_into(JobEntry& entry, const InstanceReport& record) {
  return keep_higher(entry.reports[record.instance], record, entry.digests[group_of(record.run)]);
}

bool Ledger::merge_into(JobEntry& entry, const FileCopy& record) {
  if (!keep_higher(entry.copies[record.file][record.host], record, entry.digests[group_of(record.run)]))
    return false;
  if (record.file.ends_with(kCheckpointSuffix)) {
    std::set<std::string>& held = entry.checkpoint_files[record.run];
    held.insert(record.file);
    if (entry.held_copies(record.file).empty()) held.erase(record.file);
  }
  return true;
}

DrainRecord Ledger::drain(const std::string& host) const {
  const auto found = drains_.find(host);
  return found == drains_.end() ? DrainRecord{host} : found->second;
}

bool Ledger::is_forgotten(const std::string& host) const {
  const auto drain = drains_.find(host);
  if (drain == drains_.end() || !drain->second.forgotten) return false;
  return !members_.contains(host) || members_.at(host).enrollment == drain->second.forgotten;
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
    const auto add = [&](const auto& record) {
      if (groups.contains(group_of(record.run))) records.emplace_back(record);
    };
    for (const auto& [file, by_host] : entry.copies) {
      for (const auto& [host, copy] : by_host) add(copy);
    }
    for (const auto& [instance, report] : entry.reports) add(report);
    for (const auto& [run, attempts] : entry.runs) std::for_each(attempts.begin(), attempts.end(), add);
  }
  return records;
}

}  // namespace litebed::leader
