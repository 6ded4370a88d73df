// Downloading a job's results from the cluster into a local folder.
#pragma once

#include "agent/client/client.hpp"
#include "results/format/summary.hpp"
#include "runner/results_folder.hpp"

namespace litebed::agent {

/// Downloads each run as it ends, until the job has ended. A run whose files cannot be downloaded counts as
/// failed, and makes it return false.
bool collect(Client& client, const std::string& id, runner::ResultsFolder& results, const Notify& notify,
             const std::function<void(const JobStatus&)>& on_progress = {});

struct Fetched {
  Path folder;
  results::Summary summary;
  /// Every run's files were downloaded.
  bool whole;
};

/// Writes the results of a job that has ended into a folder, as `litebed run` would have.
Fetched fetch(Client& client, const std::string& id, const Path& folder,
              runner::ResultsFolder::IfTaken if_taken, const Notify& notify,
              const runner::ResultsFolder::Listener& listener);

}  // namespace litebed::agent
