// Bringing a job's results from the cluster into a folder here.
#pragma once

#include "agent/client/client.hpp"
#include "jobs/results/results_folder.hpp"

namespace litebed::agent {

/// Takes in each run as it ends, until the job has ended.
void collect(Client& client, const std::string& id, jobs::ResultsFolder& results, const jobs::Notify& notify);

/// Writes the results of a job that has ended into a folder, as `litebed run` would have.
/// Returns the folder's path and its summary.
std::pair<jobs::Path, jobs::Json> fetch(Client& client, const std::string& id, const jobs::Path& folder,
                                        jobs::ResultsFolder::IfTaken if_taken, const jobs::Notify& notify,
                                        const jobs::ResultsFolder::Listener& listener);

}  // namespace litebed::agent
