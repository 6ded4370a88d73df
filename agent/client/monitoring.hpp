// Watching a job's progress and logs.
#pragma once

#include "agent/client/client.hpp"
#include "io/input_error.hpp"

namespace litebed::agent {

/// Retries for a moment before it reports that there is no such job.
JobDetails get_job_details(Client& client, const std::string& id);

/// False if the job has just ended by itself.
bool cancel_unless_ended(Client& client, const std::string& id);

/// Tells of the jobs whose results are on some host though no ledger lists them. Empty if there are none.
std::string describe_unlisted_jobs(const std::vector<NodeStatus>& nodes);

/// Polls the job. Calls `visit` in each round for every run that has begun, the last time when it is
/// over. Without `follow` there is one round; with it, rounds go on until the job has ended. `notify` is
/// given what the job waits for. `on_round` is given the job's status in each round, and the last one is
/// returned.
JobStatus follow_job(Client& client, const std::string& id, bool follow, const Notify& notify,
                     const std::function<void(const RunStatus& run)>& visit,
                     const std::function<void(const JobStatus&)>& on_round = {});

/// Passes the lines of the job's logs to `print`, each with its run's number, counted from 0, and its host.
void show_logs(
    Client& client, const std::string& id, bool follow, const Notify& notify,
    const std::function<void(std::uint32_t run, const std::string& host, std::string_view line)>& print);

}  // namespace litebed::agent
