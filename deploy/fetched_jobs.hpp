// Which jobs' results this user has, so that teardown need not save them.
#pragma once

#include "agent/client/collection.hpp"

namespace litebed::deploy {

/// Does agent::fetch(). The job counts as fetched once all its results are on the disk.
agent::Fetched fetch_job(agent::Client& client, const std::string& id, const Path& folder,
                         runner::ResultsFolder::IfTaken if_taken, const Notify& notify,
                         const runner::ResultsFolder::Listener& listener);

bool was_fetched(const std::string& job);
void forget_fetched_jobs();

}  // namespace litebed::deploy
