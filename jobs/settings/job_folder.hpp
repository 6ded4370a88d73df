#pragma once

#include <map>

#include "jobs/settings/setting.hpp"

namespace litebed::jobs {

/// Resolves the paths in a job's settings, whether the job came as a folder, an archive or a single JSON
/// file. It records every path that it resolves, so that the job can be copied with just the files that it
/// uses.
class JobFolder {
 public:
  /// The job "-" is read from standard input, and its folder is the working directory.
  explicit JobFolder(const Path& job);

  /// From now on the path `as_written` leads to `actual`, and a copy of the job has that in its place.
  void substitute(const std::string& as_written, const Path& actual);
  /// Substitutes a folder with the files of `own`, which may be empty, and then those of `more`.
  void merge_folders(const std::string& as_written, const Path& own, const Path& more, const Notify& notify);
  /// The substituted paths that use() was never asked for.
  [[nodiscard]] std::vector<std::string> unused_substitutes() const;

  [[nodiscard]] const Path& root() const { return root_; }
  [[nodiscard]] const Path& job_file() const { return job_file_; }
  /// Whether the job came as an archive, so that root() is a temporary folder.
  [[nodiscard]] bool is_unpacked() const { return unpacked_.has_value(); }
  /// The job file's name in messages.
  [[nodiscard]] const std::string& job_file_name() const { return job_file_name_; }
  /// The job's name if it has no key `name`: that of its folder or file, without extensions.
  [[nodiscard]] const std::string& default_name() const { return default_name_; }

  /// Resolves and records the file or folder that a setting names. Throws an InputError if it does not exist.
  Path use(const Setting& path);
  Path use_file(const Setting& path);
  /// What use() has returned for this path, if it was asked.
  [[nodiscard]] std::optional<Path> find_used(const std::string& as_written) const;

  /// Whether a copy of the job has this file of its folder.
  [[nodiscard]] bool is_copied(const Path& relative) const;
  /// For every file in use, maps its path in a copy of the job to its present path.
  [[nodiscard]] std::map<Path, Path> files_to_copy() const;
  /// What a copy of the job has to add to `copies`: where it has each file from outside the job's folder.
  [[nodiscard]] std::map<std::string, std::string> copies_of_outside_files() const;

 private:
  /// A folder for one outside file in a copy of the job.
  Path free_place();
  [[nodiscard]] Path locate(const std::string& as_written) const;

  std::optional<io::TemporaryFolder> unpacked_;
  /// For the job file from standard input, and for merged folders.
  std::optional<io::TemporaryFolder> scratch_;
  std::map<std::string, Path> substitutes_;
  Path root_;
  Path job_file_;
  std::string job_file_name_;
  std::string default_name_;
  /// Maps each path as the job writes it to the path in a copy.
  std::map<std::string, Path> used_;
  std::size_t outside_files_ = 0;
};

/// Whether this is the results folder of an earlier run, which is recognized by its copy of the job.
bool holds_results(const Path& folder);

/// The regular files below a folder, sorted and relative to it. Hidden files and results folders are left
/// out.
std::vector<Path> visible_files(const Path& folder);

}  // namespace litebed::jobs
