#pragma once

#include <set>

#include "io/system/folder_listing.hpp"
#include "jobs/settings/job_folder.hpp"

namespace litebed::jobs {

/// The working directory of the real programs that one run starts: either the job's own folder, or a private
/// copy that no other run sees.
///
/// The process that prepares the run owns this object, so the copy is removed however the run ends. The
/// process that executes the run calls begin() and finish().
class ProgramFolder {
 public:
  struct Messages {
    std::vector<std::string> warnings;
    std::vector<std::string> notices;
  };

  /// Makes no copy if the job's folder holds far more than the files that the job names, as a home folder
  /// does.
  ProgramFolder(const JobFolder& job, bool wants_copy);

  [[nodiscard]] const Path& path() const { return copy_ ? copy_->path() : root_; }
  [[nodiscard]] bool is_copy() const { return copy_.has_value(); }

  /// Fills the copy and takes a snapshot. Call it before the first program starts.
  void begin();
  /// Copies the files that match a pattern into `kept`, and reports what else the programs changed. Call it
  /// after the last program has ended.
  [[nodiscard]] Messages finish(const std::vector<std::string>& patterns, const Path& kept) const;

  /// The warning for a run that wants a copy and has none.
  [[nodiscard]] std::string why_no_copy() const;

 private:
  /// Returns nullopt if the folder is too large.
  [[nodiscard]] std::optional<io::FolderListing> list_job_folder() const;
  [[nodiscard]] std::optional<io::FolderListing> list() const;

  Path root_;
  /// The files that the job names, relative to the root.
  std::set<Path> named_;
  /// The files to which litebed's own standard output and error go. They are neither copied nor reported.
  std::set<Path> own_output_;
  std::optional<io::TemporaryFolder> copy_;
  std::optional<io::FolderListing> at_start_;
};

}  // namespace litebed::jobs
