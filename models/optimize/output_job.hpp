#pragma once

#include <nlohmann/json.hpp>

#include "jobs/job.hpp"
#include "models/cache_network.hpp"

namespace litebed::models {

/// The job that an optimizer writes. It starts as a copy of the user's job, reduced to one run, in a folder
/// of its own. The optimizer edits `document`, while network() keeps describing the original.
class OutputJob {
 public:
  /// Refuses a sweep of several points. If the job has repeats, the first is used.
  OutputJob(jobs::Job& job, Path folder);

  [[nodiscard]] const CacheNetwork& network() const { return *network_; }
  [[nodiscard]] const Path& folder() const { return folder_; }

  /// Shows the user a notice.
  void notice(const std::string& text) const { job_.notice(text); }

  /// Escapes the strings in a value for a job file, where a leading $ starts a variable.
  static Json literal(const Json& value);
  [[nodiscard]] Json vid(RouterId router) const { return literal(network_->graph.vid(router)); }
  [[nodiscard]] Json names(const std::vector<ObjectId>& objects) const;
  [[nodiscard]] Json chain_of(RouterId router) const;
  /// The job's `routers` without their chains, to add new entries to.
  [[nodiscard]] Json routers_without_chains() const;

  /// Writes `document` as the folder's job file, and reads it back.
  [[nodiscard]] std::unique_ptr<jobs::Job> save() const;

  Json document;

 private:
  jobs::Job& job_;
  Path folder_;
  std::shared_ptr<const jobs::Experiment> experiment_;
  std::optional<CacheNetwork> network_;
};

}  // namespace litebed::models
