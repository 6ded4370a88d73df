#pragma once

#include <map>

#include "results/format/summary.hpp"

namespace litebed::results {

/// The job of a results folder, as far as it matters for comparing folders and for laying out plots. It reads
/// job.json, and opens no input file and no plugin.
class StoredJob {
 public:
  StoredJob(const Path& folder, const Summary& summary);

  /// Empty if both jobs are parts of one study: they differ only in their variables' values, their seeds and
  /// their repeats, so that equal values mean equal settings. Otherwise, one way in which they differ.
  [[nodiscard]] std::string difference_from(const StoredJob& earlier) const;
  /// Whether the variable sets the network, the content or the requests, and not how the routers treat them.
  [[nodiscard]] bool sets_scenario(const std::string& variable) const;

 private:
  /// Null if it cannot be read.
  Json document_;
  /// Of the results; 0 if no run tells.
  std::uint64_t edition_ = 0;
  /// The digest of each file, by its path as the job writes it.
  std::map<std::string, std::string> files_;
};

}  // namespace litebed::results
