#pragma once

#include <map>

#include "jobs/settings/setting.hpp"

namespace litebed::jobs {

/// Where a job's files are, whether it came as a folder, an archive or a lone JSON file. It remembers which
/// of them the job uses.
class JobFolder {
 public:
  explicit JobFolder(const Path& job);

  [[nodiscard]] const Path& root() const { return root_; }
  [[nodiscard]] const Path& job_file() const { return job_file_; }
  /// Whether the root is a temporary one.
  [[nodiscard]] bool is_unpacked() const { return unpacked_.has_value(); }
  /// What messages call the job file.
  [[nodiscard]] const std::string& job_file_name() const { return job_file_name_; }
  /// For a job that has no `name`.
  [[nodiscard]] const std::string& default_name() const { return default_name_; }

  /// The file or folder that a setting names. It has to exist.
  Path use(const Setting& path);
  Path use_file(const Setting& path);

  /// Every file that is used, by its path in a copy of the job.
  [[nodiscard]] std::map<Path, Path> files_to_copy() const;
  /// Paths that lead out of the folder, as the job spells them, and what a copy of the job calls them.
  [[nodiscard]] std::map<std::string, std::string> renamed_paths() const;

 private:
  std::optional<io::TemporaryFolder> unpacked_;
  Path root_;
  Path job_file_;
  std::string job_file_name_;
  std::string default_name_;
  /// From the job's spelling to the path in a copy.
  std::map<std::string, Path> used_;
};

/// Results of earlier runs are no input, and each holds a copy of the job.
bool holds_results(const Path& folder);

/// The regular files below a folder, in order, relative to it. Hidden ones are left out.
std::vector<Path> visible_files(const Path& folder);

}  // namespace litebed::jobs
