#pragma once

#include <map>
#include <set>

#include "leader/ledger/records.hpp"

namespace litebed::leader {

enum class JobState : std::uint8_t { queued, running, failed, done, cancelled };
const char* name_of(JobState state);

/// All that is known of one job.
struct JobEntry {
  JobRecord record;
  std::map<std::uint32_t, RunRecord> runs;
  std::map<RandomId, InstanceReport> reports;
  /// By file and host.
  std::map<std::string, std::map<std::string, FileCopy>> copies;

  /// The runs that have begun and are not over, and those that have failed.
  std::set<std::uint32_t> open;
  std::set<std::uint32_t> failed;
  std::map<std::uint32_t, RandomId> digests;

  [[nodiscard]] std::size_t runs_wanted() const { return record.runs - record.skipped.size(); }
  [[nodiscard]] std::size_t runs_over() const { return runs.size() - open.size(); }
  [[nodiscard]] JobState state() const;
  /// Null before the seat's first report.
  [[nodiscard]] const InstanceReport* report(RandomId seat) const;
  [[nodiscard]] bool has_ended(RandomId seat) const {
    return report(seat) != nullptr && report(seat)->over();
  }
  /// By partition, the seat that has it now. Null if it has moved to a seat that `run` does not list.
  [[nodiscard]] std::vector<const PartitionInstance*> owners(const RunRecord& run) const;
  /// The owner's report that dooms the attempt, if there is one. A failure comes before a loss, which it may
  /// have caused.
  [[nodiscard]] const InstanceReport* fatal_report(const RunRecord& run) const;
  [[nodiscard]] std::vector<const FileCopy*> held_copies(const std::string& file) const;
};

/// By job and group of runs, a digest of a ledger's records. The job "" is the cluster itself.
using LedgerDigests = std::map<std::string, std::map<std::uint32_t, RandomId>>;

class Ledger {
 public:
  /// Returns whether the record was news.
  bool merge(const Record& record);

  [[nodiscard]] const std::map<std::string, MemberRecord>& members() const { return members_; }
  [[nodiscard]] DrainRecord drain(const std::string& host) const;
  /// Unknown and removed jobs are among them.
  [[nodiscard]] const std::map<std::string, JobEntry>& jobs() const { return jobs_; }
  /// Null if it is unknown or removed.
  [[nodiscard]] const JobEntry* find(const std::string& job) const;
  /// The jobs that have runs to begin or to end.
  [[nodiscard]] const std::set<std::string>& active() const { return active_; }

  /// Equal for equal ledgers.
  [[nodiscard]] RandomId digest() const { return digest_; }
  [[nodiscard]] LedgerDigests digests() const;
  /// The records of every group that differs from `theirs`. For an empty inventory that is all.
  [[nodiscard]] std::vector<Record> records_differing_from(const LedgerDigests& theirs) const;

 private:
  template <class Kind>
  bool keep_higher(Kind& kept, const Kind& offered, RandomId& group_digest);
  bool merge_into(JobEntry& entry, const JobRecord& record);
  bool merge_into(JobEntry& entry, const RunRecord& record);
  bool merge_into(JobEntry& entry, const InstanceReport& record);
  bool merge_into(JobEntry& entry, const FileCopy& record);

  std::map<std::string, MemberRecord> members_;
  std::map<std::string, DrainRecord> drains_;
  std::map<std::string, JobEntry> jobs_;
  std::set<std::string> active_;
  RandomId cluster_digest_ = 0;
  RandomId digest_ = 0;
};

}  // namespace litebed::leader
