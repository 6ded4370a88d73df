// Bringing a job's results from the cluster into a folder here.
#pragma once

#include "agent/client/client.hpp"
#include "results/format/summary.hpp"
#include "runner/results_folder.hpp"

namespace litebed::agent {

/// Takes in each run as it ends, until the job has ended. A run whose files cannot be had counts as failed,
/// and makes it return false.
bool collect(Client& client, const std::string& id, runner::ResultsFolder& results, const Notify& notify);

struct Fetched {
  Path folder;
  results::Summary summary;
  /// The cluster has nothing that is not here.
  bool whole;
};

/// Writes the results of a job that has ended into a folder, as `litebed run` would have.
Fetched fetch(Client& client, const std::string& id, const Path& folder,
              runner::ResultsFolder::IfTaken if_taken, const Notify& notify,
              const runner::ResultsFolder::Listener& listener);

}  // namespace litebed::agent
