#pragma once

#include "leader/ledger/job_entry.hpp"

namespace litebed::leader {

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
  /// Whether the user has taken the host out of the cluster. It is still among the members().
  [[nodiscard]] bool is_forgotten(const std::string& host) const;
  /// Includes unknown and removed jobs.
  [[nodiscard]] const std::map<std::string, JobEntry>& jobs() const { return jobs_; }
  /// Null if it is unknown or removed.
  [[nodiscard]] const JobEntry* find(const std::string& job) const;
  /// Whether it has the job's own record, if only to say that the job is removed.
  [[nodiscard]] bool lists(const std::string& job) const {
    return jobs_.contains(job) && jobs_.at(job).record.stage != JobRecord::Stage::unknown;
  }
  /// The jobs that have runs to begin or to end.
  [[nodiscard]] const std::set<std::string>& active() const { return active_; }
  /// Calls `visit(job, attempt)` for each attempt at a run that is not over.
  void for_each_open_attempt(auto visit) const {
    for (const std::string& id : active_) {
      const JobEntry& job = jobs_.at(id);
      for (const std::uint32_t index : job.open) {
        for (const RunRecord& attempt : job.runs.at(index)) {
          if (attempt.state == RunRecord::State::running) visit(job, attempt);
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
