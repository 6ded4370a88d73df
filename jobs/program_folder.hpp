#pragma once

#include <set>

#include "io/system/folder_listing.hpp"
#include "jobs/settings/job_folder.hpp"

namespace litebed::jobs {

/// The folder in which one run's real programs work: the job's own, or a private copy that no other run sees.
///
/// The process that prepares the run owns it, and so removes the copy however the run ends. The run's own
/// process fills the copy, and takes files out of it.
class ProgramFolder {
 public:
  struct Messages {
    std::vector<std::string> warnings;
    std::vector<std::string> notices;
  };

  /// There is no copy if the job's folder holds far more than the job names, as a home folder does.
  ProgramFolder(const JobFolder& job, bool wants_copy);

  [[nodiscard]] const Path& path() const { return copy_ ? copy_->path() : root_; }
  [[nodiscard]] bool is_copy() const { return copy_.has_value(); }

  /// Before the first program starts.
  void begin();
  /// After the last has ended. Copies the files that match a pattern into `kept`, and tells of other changes.
  [[nodiscard]] Messages finish(const std::vector<std::string>& patterns, const Path& kept) const;

  /// The warning for a run that wants a copy and has none.
  [[nodiscard]] std::string why_no_copy() const;

 private:
  /// Nothing if it is too large.
  [[nodiscard]] std::optional<io::FolderListing> list_job_folder() const;
  [[nodiscard]] std::optional<io::FolderListing> list() const;

  Path root_;
  /// The files that the job names, relative to the root.
  std::set<Path> named_;
  /// Where litebed's own output goes, which is no program's doing.
  std::set<Path> own_output_;
  std::optional<io::TemporaryFolder> copy_;
  std::optional<io::FolderListing> at_start_;
};

}  // namespace litebed::jobs
