// The optimizers, one for each goal of `litebed optimize`. Each edits the output job, and returns its
// findings as a list of rows.
#pragma once

#include "models/optimize/output_job.hpp"

namespace litebed::models {

/// The command line's options for a goal. The goal removes each one that it knows with a take function, and
/// refuse_rest() rejects any that remain.
class GoalOptions {
 public:
  explicit GoalOptions(Json given) : given_(std::move(given)) {}

  std::optional<Setting> take(const std::string& name);
  /// A number or a list of them.
  std::vector<std::uint64_t> take_counts(const std::string& name, std::uint64_t least,
                                         std::uint64_t fallback);
  Time take_time_limit();
  /// Call this after the last take, and before any long computation.
  void refuse_rest() const;

 private:
  Json given_;
};

/// Domingues's best decay rates and search time limits.
Json optimize_counters(OutputJob& output, GoalOptions& options);
/// Jin's "black or white" (BoW) cache sizing.
Json optimize_bow(OutputJob& output, GoalOptions& options);
/// The best static placement with at most K copies and a search radius r. Without a limit on copies it is
/// Wang's StPa.
Json optimize_placement(OutputJob& output, GoalOptions& options);
/// Wang's dynamic placement, DyPa. It is in placement.cpp.
Json optimize_dynamic(OutputJob& output, GoalOptions& options);
/// The placement at the Nash bargaining solution.
Json optimize_nash(OutputJob& output, GoalOptions& options);
/// The manifest for network_wide_re.
Json optimize_manifest(OutputJob& output, GoalOptions& options);
/// The order of requests with the most misses at one LRU cache.
Json optimize_worst_trace(OutputJob& output, GoalOptions& options);

std::vector<std::string> goal_names();

/// Writes the job into `folder`, which is new, and returns the findings.
Json optimize(const std::string& goal, jobs::Job& job, GoalOptions&& options, const Path& folder);

}  // namespace litebed::models
