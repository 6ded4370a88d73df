// The optimizers. Each changes the draft, and returns its findings as a list of rows.
#pragma once

#include "models/optimize/output_job.hpp"

namespace litebed::models {

/// What the command line says. A goal takes what it knows, and the rest is refused.
class GoalOptions {
 public:
  explicit GoalOptions(Json given) : given_(std::move(given)) {}

  std::optional<Setting> take(const std::string& name);
  /// A number or a list of them.
  std::vector<std::uint64_t> take_counts(const std::string& name, std::uint64_t least,
                                         std::uint64_t fallback);
  Time take_time_limit();
  /// Call it when all is taken, before any long work.
  void refuse_rest() const;

 private:
  Json given_;
};

/// Domingues's placement and search.
Json optimize_counters(OutputJob& output, GoalOptions& options);
/// Jin's black-or-white sizing.
Json optimize_bow(OutputJob& output, GoalOptions& options);
/// Wang's (K, r) cooperation, which without a limit on copies is his StPa.
Json optimize_placement(OutputJob& output, GoalOptions& options);
/// Wang's DyPa.
Json optimize_dynamic(OutputJob& output, GoalOptions& options);
Json optimize_nash(OutputJob& output, GoalOptions& options);
/// For redundancy elimination.
Json optimize_manifest(OutputJob& output, GoalOptions& options);
Json optimize_worst_trace(OutputJob& output, GoalOptions& options);

std::vector<std::string> goal_names();

/// Writes the job into `folder`, which is new, and returns the findings.
Json optimize(const std::string& goal, jobs::Job& job, GoalOptions&& options, const Path& folder);

}  // namespace litebed::models
