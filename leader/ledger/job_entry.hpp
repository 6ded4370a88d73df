#pragma once

#include <map>
#include <set>

#include "leader/ledger/records.hpp"

namespace litebed::leader {

/// The XOR of the write ids of a set of records, and of the ids of their instances.
using LedgerDigest = std::uint64_t;

enum class JobState : std::uint8_t { queued, running, failed, done, cancelled };
inline constexpr std::array kJobStateNames{"queued", "running", "failed", "done", "cancelled"};
inline const char* name_of(JobState state) { return kJobStateNames[static_cast<std::size_t>(state)]; }

/// All records of one job. The Ledger keeps the members after `copies` consistent with them.
struct JobEntry {
  JobRecord record;
  /// By run: its attempts, by rising rank.
  std::map<std::uint32_t, std::vector<RunRecord>> runs;
  std::map<InstanceId, InstanceReport> reports;
  /// By file and host.
  std::map<std::string, std::map<std::string, FileCopy>> copies;

  /// The runs that are wanted and have not begun, those that have begun and are not over, and those that have
  /// failed.
  std::set<std::uint32_t> queued;
  std::set<std::uint32_t> open;
  std::set<std::uint32_t> failed;
  /// By run, the checkpoint files that some host has.
  std::map<std::uint32_t, std::set<std::string>> checkpoint_files;
  /// By group of runs.
  std::map<std::uint32_t, LedgerDigest> digests;

  /// The attempt that is the run's result, or else its latest.
  [[nodiscard]] const RunRecord& run(std::uint32_t index) const { return runs.at(index).back(); }
  [[nodiscard]] std::size_t runs_wanted() const { return runs.size() + queued.size(); }
  [[nodiscard]] std::size_t runs_over() const { return runs.size() - open.size(); }
  [[nodiscard]] JobState state() const;
  /// Null before the instance's first report.
  [[nodiscard]] const InstanceReport* report(InstanceId instance) const;
  [[nodiscard]] bool has_ended(InstanceId instance) const {
    return report(instance) != nullptr && report(instance)->over();
  }
  [[nodiscard]] bool has_ended_as(InstanceId instance, InstanceReport::State state) const {
    return has_ended(instance) && report(instance)->state == state;
  }
  /// Null unless the instance has let some of its routers go.
  [[nodiscard]] const PartitionSplit* split_of(InstanceId instance) const {
    return report(instance) != nullptr && report(instance)->split ? &*report(instance)->split : nullptr;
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

}  // namespace litebed::leader
