// Watching a job that the cluster has.
#pragma once

#include <set>

#include "agent/client/client.hpp"
#include "io/input_error.hpp"

namespace litebed::agent {

/// Under "job", the job as `litebed jobs --json` lists it; under "archive", what its download needs.
Fields ask_about_job(Client& client, const std::string& id);

/// False if the job has just ended by itself.
bool cancel_unless_ended(Client& client, const std::string& id);

/// Calls `visit` in each round for every run that has begun, the last time when it is
/// over. Without `follow` there is one round; with it, rounds go on until the job has ended. `notify` hears
/// what the job waits for. Returns the job.
Fields follow_job(Client& client, const std::string& id, bool follow, const Notify& notify,
                  const std::function<void(const Fields& run)>& visit);

/// Passes the lines of the job's logs to `print`, each with its run's number, counted from 0, and its host.
void show_logs(
    Client& client, const std::string& id, bool follow, const Notify& notify,
    const std::function<void(std::uint32_t run, const std::string& host, std::string_view line)>& print);

}  // namespace litebed::agent
