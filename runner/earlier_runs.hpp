#pragma once

#include <map>

#include "jobs/job.hpp"

namespace litebed::runner {

/// Finds the runs of a job among those that a results folder has, by their jobs::Provenance: in `runs`, under
/// whatever id, and among those that were set aside. It changes nothing on the disk.
///
/// A stored run serves at most one run of the job, and one that is in its right place stays there.
class EarlierRuns {
 public:
  struct StoredRun {
    Path folder;
    /// It is in `runs`, and not set aside.
    bool is_current;
    bool is_done = false;
    /// The digest of its provenance, or for an unfinished run that of its checkpoint. It may be empty.
    std::string identity{};
    /// Why it cannot be used, whatever the job is.
    std::string flaw{};
  };

  /// Throws an InputError if the folder holds predictions, or results of a later format.
  EarlierRuns(jobs::Job& job, const Path& results);

  /// By run of the job, the stored one that has its results, or a checkpoint of it.
  [[nodiscard]] const std::map<std::size_t, StoredRun>& matches() const { return matches_; }
  /// Those in `runs` that serve no run of the job.
  [[nodiscard]] const std::vector<StoredRun>& leftovers() const { return leftovers_; }
  /// Sentences that say why the finished ones among those cannot be used.
  [[nodiscard]] std::vector<std::string> reasons() const;

 private:
  jobs::Job& job_;
  std::map<std::size_t, StoredRun> matches_;
  std::vector<StoredRun> leftovers_;
};

}  // namespace litebed::runner
