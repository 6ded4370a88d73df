#pragma once

#include <map>
#include <set>

#include "leader/ledger/records.hpp"

namespace litebed::leader {

/// The XOR of the write ids of a set of records.
using LedgerDigest = std::uint64_t;

enum class JobState : std::uint8_t { queued, running, failed, done, cancelled };
inline constexpr std::array kJobStateNames{"queued", "running", "failed", "done", "cancelled"};
inline const char* name_of(JobState state) { return kJobStateNames[static_cast<std::size_t>(state)]; }

/// All records of one job. The Ledger keeps `open`, `failed` and `digests` consistent with them.
struct JobEntry {
  JobRecord record;
  std::map<std::uint32_t, RunRecord> runs;
  std::map<InstanceId, InstanceReport> reports;
  /// By file and host.
  std::map<std::string, std::map<std::string, FileCopy>> copies;

  /// The runs that have begun and are not over, and those that have failed.
  std::set<std::uint32_t> open;
  std::set<std::uint32_t> failed;
  /// By group of runs.
  std::map<std::uint32_t, LedgerDigest> digests;

  [[nodiscard]] std::size_t runs_wanted() const { return record.runs - record.skipped.size(); }
  [[nodiscard]] std::size_t runs_over() const { return runs.size() - open.size(); }
  [[nodiscard]] JobState state() const;
  /// Null before the instance's first report.
  [[nodiscard]] const InstanceReport* report(InstanceId instance) const;
  [[nodiscard]] bool has_ended(InstanceId instance) const {
    return report(instance) != nullptr && report(instance)->over();
  }
  /// By partition, the instance that owns it now. Null if it has moved to an instance that `run` does not
  /// list.
  [[nodiscard]] std::vector<const PartitionInstance*> owners(const RunRecord& run) const;
  /// The report of an owner that ended without finishing, so that the attempt cannot succeed; or null. A
  /// failure takes precedence over a loss, which it may have caused.
  [[nodiscard]] const InstanceReport* fatal_report(const RunRecord& run) const;
  [[nodiscard]] std::vector<const FileCopy*> held_copies(const std::string& file) const;
  [[nodiscard]] bool is_held_by(const std::string& file, const std::string& host) const;
  /// Empty if the ledger knows of no copy.
  [[nodiscard]] std::string digest_of(const std::string& file) const;
};

/// A ledger's digests by job and group of 64 runs. The job "" stands for the member and drain records.
using LedgerDigests = std::map<std::string, std::map<std::uint32_t, LedgerDigest>>;

/// The cluster's replicated state: for each key, the record with the highest rank seen so far. Merging is
/// idempotent and commutative, so no consensus protocol is needed. Of a removed job only the JobRecord
/// remains.
class Ledger {
 public:
  /// Returns whether the record changed the ledger.
  bool merge(const Record& record);

  [[nodiscard]] const std::map<std::string, MemberRecord>& members() const { return members_; }
  [[nodiscard]] DrainRecord drain(const std::string& host) const;
  /// Includes unknown and removed jobs.
  [[nodiscard]] const std::map<std::string, JobEntry>& jobs() const { return jobs_; }
  /// Null if it is unknown or removed.
  [[nodiscard]] const JobEntry* find(const std::string& job) const;
  /// The jobs that have runs to begin or to end.
  [[nodiscard]] const std::set<std::string>& active() const { return active_; }
  /// Calls `visit(job, run, instance)` for each instance of a running attempt that has not reported its end.
  void for_each_open_instance(auto visit) const {
    for (const std::string& id : active_) {
      const JobEntry& job = jobs_.at(id);
      for (const std::uint32_t index : job.open) {
        const RunRecord& run = job.runs.at(index);
        if (run.state != RunRecord::State::running) continue;
        for (const PartitionInstance& instance : run.instances) {
          if (!job.has_ended(instance.id)) visit(job, run, instance);
        }
      }
    }
  }

  /// Equal for equal ledgers.
  [[nodiscard]] LedgerDigest digest() const { return digest_; }
  [[nodiscard]] LedgerDigests digests() const;
  /// The records of every group that differs from `theirs`. With no digests, that is every record.
  [[nodiscard]] std::vector<Record> records_differing_from(const LedgerDigests& theirs) const;

 private:
  template <class Kind>
  bool keep_higher(Kind& kept, const Kind& offered, LedgerDigest& group_digest);
  bool merge_into(JobEntry& entry, const JobRecord& record);
  bool merge_into(JobEntry& entry, const RunRecord& record);
  bool merge_into(JobEntry& entry, const InstanceReport& record);
  bool merge_into(JobEntry& entry, const FileCopy& record);

  std::map<std::string, MemberRecord> members_;
  std::map<std::string, DrainRecord> drains_;
  std::map<std::string, JobEntry> jobs_;
  std::set<std::string> active_;
  LedgerDigest cluster_digest_ = 0;
  LedgerDigest digest_ = 0;
};

}  // namespace litebed::leader
