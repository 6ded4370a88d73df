#pragma once

#include <map>

#include "results/format/summary.hpp"

namespace litebed::results {

/// The job of a results folder, as far as it matters for comparing folders and for laying out plots. It reads
/// job.json and the runs' provenance, and opens no input file and no plugin.
class StoredJob {
 public:
  /// Only with `comparable` does it read what difference_from() needs.
  StoredJob(const Path& folder, const Summary& summary, bool comparable);

  /// Empty if both jobs are parts of one study: they differ only in their variables' values, their seeds and
  /// their repeats, so that equal values mean equal settings. Otherwise, one way in which they differ.
  [[nodiscard]] std::string difference_from(const StoredJob& earlier) const;
  /// Whether the variable sets the network, the content or the requests, and not how the routers treat them.
  [[nodiscard]] bool sets_scenario(const std::string& variable) const;

 private:
  void read_runs(const Path& folder, const Summary& summary);
  void list_files(const Path& folder, const Summary& summary);
  [[nodiscard]] std::string difference_in_named_values(const StoredJob& earlier) const;

  /// Null if it cannot be read.
  Json document_;
  /// Why the job does not tell what its runs were, if it does not.
  std::string flaw_;
  /// Of the results; 0 if no run tells.
  std::uint64_t edition_ = 0;
  /// The digest of each file, by what a message calls it.
  std::map<std::string, std::string> files_;
  /// That of one run of each point, by the point's variables.
  std::map<jobs::Provenance::Vars, jobs::Provenance> points_;
};

}  // namespace litebed::results
