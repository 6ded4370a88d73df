#pragma once

#include "runner/earlier_runs.hpp"

namespace litebed::runner {

/// Makes a results folder that of a job which may have changed. The runs that the job can reuse get their new
/// ids, and the others go into a new folder below `set-aside`, with the job that they belong to.
///
/// No run is deleted, and each step is a rename. A run is always in a folder that EarlierRuns searches, so if
/// the work is cut short, the next resume completes it.
class Rearrangement {
 public:
  /// `job_differs` says whether the folder's copy of the job has to be replaced.
  Rearrangement(Path results, const jobs::Job& job, const EarlierRuns& earlier, bool job_differs);

  [[nodiscard]] bool changes_anything() const {
    return job_differs_ || !leaving_.empty() || !arriving_.empty();
  }
  /// `new_job` is a copy of the job on the same file system, and is moved. Returns a notice if anything is
  /// set aside.
  [[nodiscard]] std::optional<std::string> carry_out(const Path& new_job) const;

 private:
  Path results_;
  /// The job may have been opened from a folder that was set aside.
  Path job_root_;
  bool job_differs_;
  /// The folders that cannot stay where they are in `runs`.
  std::vector<Path> leaving_;
  /// By its new place, each folder that moves there.
  std::map<Path, EarlierRuns::StoredRun> arriving_;
};

}  // namespace litebed::runner
