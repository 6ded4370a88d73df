#pragma once

#include <set>

#include "jobs/spec/experiment.hpp"

namespace litebed::jobs {

class JobFolder;

/// Works out the Provenance of a job's runs. Each file is read once, so all runs of one command agree on it.
class InputDigests {
 public:
  /// What only preparing a run shows. It is the same for all seeds.
  struct PartsInUse {
    /// The files of the plugin folder that define a part of the run.
    std::set<std::string> plugins;
    bool has_programs = false;
  };

  explicit InputDigests(const JobFolder& folder) : folder_(folder) {}

  /// Without the seed and the variables. `settings` are those of a run that has been prepared.
  Provenance provenance(Json settings, const PartsInUse& parts);
  /// Of a file, or of a folder's visible files.
  const std::string& digest_of(const Path& path);

 private:
  void add_plugins(const Path& plugin_folder, const std::set<std::string>& used, Provenance& provenance);

  const JobFolder& folder_;
  std::map<Path, std::string> digests_;
};

}  // namespace litebed::jobs
