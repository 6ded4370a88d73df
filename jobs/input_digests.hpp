#pragma once

#include "jobs/spec/experiment.hpp"

namespace litebed::jobs {

class JobFolder;
class Registry;

/// Works out the Provenance of a job's runs. Each file is read once, so all runs of one command agree on it.
class InputDigests {
 public:
  /// What only preparing a run shows. It is the same for all seeds.
  struct PartsInUse {
    /// For each part from a plugin, the file of the plugin folder that defines it.
    std::map<std::string, std::string> plugins;
    bool has_programs = false;

    [[nodiscard]] bool has_python() const {
      return std::ranges::any_of(plugins, [](const auto& part) { return part.second.ends_with(".py"); });
    }
  };

  /// `notify` is told of files that the settings name, and the job does not list.
  InputDigests(const JobFolder& folder, const Registry& registry, Notify notify)
      : folder_(folder), registry_(registry), notify_(std::move(notify)) {}

  /// Without the seed and the variables. `settings` are those of a run that has been prepared.
  Provenance provenance(Json settings, const PartsInUse& parts);
  /// Of a file, or of a folder's visible files.
  const std::string& digest_of(const Path& path);
  [[nodiscard]] bool has_found_unlisted_files() const { return has_found_unlisted_files_; }

 private:
  void add_plugins(const Path& plugin_folder, const PartsInUse& parts, Provenance& provenance);
  /// What a plugin may include, import or read: any file of its folder, but no plugin in C++. They are listed
  /// once, since the folder may be gone when a run is steered.
  const std::vector<Path>& side_files_in(const Path& plugin_folder);
  /// Of the files in the job's folder that a part's key or a command names.
  std::optional<std::string> digest_of_files_in(const std::string& text);

  const JobFolder& folder_;
  const Registry& registry_;
  Notify notify_;
  bool has_found_unlisted_files_ = false;
  std::map<Path, std::string> digests_;
  std::optional<std::vector<Path>> side_files_;
};

}  // namespace litebed::jobs
