#include "leader/replica_tracker.hpp"

#include <utility>

#include "leader/checkpoints.hpp"

namespace litebed::leader {

void ReplicaTracker::on_record(const Record& record) {
  if (const auto* run = std::get_if<RunRecord>(&record)) runs_to_check_.emplace(run->job, run->run);
  const auto* copy = std::get_if<FileCopy>(&record);
  if (copy == nullptr) return;
  if (copy->file.ends_with(kCheckpointSuffix)) {
    runs_to_check_.emplace(copy->job, copy->run);
  } else {
    files_to_check_.emplace(copy->job, copy->file);
  }
}

void ReplicaTracker::notice_hosts(const ClusterView& view) {
  decltype(availability_) now;
  for (const auto& [host, status] : view.up) now[host] = {status.disk_full, view.ledger.drain(host).draining};
  if (std::exchange(availability_, now) == now) return;
  for (const auto& [id, job] : view.ledger.jobs()) {
    for (const auto& [run, files] : job.checkpoint_files) runs_to_check_.emplace(id, run);
    for (const auto& [file, copies] : job.copies) {
      if (!file.ends_with(kCheckpointSuffix)) files_to_check_.emplace(id, file);
    }
  }
}

ReplicaTracker::Duties ReplicaTracker::duties_of(const std::string& host, const ClusterView& view) {
  notice_hosts(view);
  Duties duties;
  const auto copy_if_chosen = [&](const JobEntry& job, const std::string& file) {
    if (view.reachable_copies(job, file).empty()) return false;
    const std::vector<std::string> missing = view.missing_replica_hosts(job, file);
    if (std::count(missing.begin(), missing.end(), host) == 0) return false;
    duties.to_copy.emplace_back(job.record.job, file);
    return true;
  };
  std::erase_if(files_to_check_, [&](const FileId& file) {
    const JobEntry& job = view.ledger.jobs().at(file.first);
    return job.record.stage != JobRecord::Stage::unknown && !copy_if_chosen(job, file.second);
  });
  std::erase_if(runs_to_check_, [&](const auto& entry) {
    const auto& [id, run] = entry;
    const JobEntry& job = view.ledger.jobs().at(id);
    if (!job.checkpoint_files.contains(run)) return true;
    if (job.record.stage == JobRecord::Stage::unknown) return false;
    const std::set<std::string> needed = needed_checkpoint_files(view, job, run);
    bool copying = false;
    for (const std::string& file : job.checkpoint_files.at(run)) {
      if (needed.contains(file)) {
        copying = copy_if_chosen(job, file) || copying;
      } else if (job.is_held_by(file, host)) {
        duties.to_delete.emplace_back(id, file);
      }
    }
    return !copying;
  });
  return duties;
}

}  // namespace litebed::leader
