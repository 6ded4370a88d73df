#include "deploy/throwaway_run.hpp"

#include "agent/client/collection.hpp"
#include "agent/client/monitoring.hpp"
#include "agent/client/submission.hpp"
#include "deploy/local.hpp"
#include "jobs/spec/sweep.hpp"

namespace litebed::deploy {

void run_on_throwaway_cluster(jobs::Job& job, const std::vector<std::size_t>& runs,
                              runner::ResultsFolder& results, std::size_t agents, const Notify& notify,
                              const std::function<void(const runner::SweepProgress&)>& on_progress) {
  agent::SubmitOptions options{static_cast<std::uint32_t>(agents), std::vector<std::uint32_t>()};
  for (std::uint32_t run = 0; run < job.sweep().runs(); ++run) {
    if (!std::binary_search(runs.begin(), runs.end(), run)) options.skipped->push_back(run);
  }

  std::optional<ThrowawayCluster> cluster;
  try {
    const std::string id = agent::submit(cluster.emplace(agents).client(), job, options);
    agent::collect(cluster->client(), id, results, notify,
                   [&](const agent::JobStatus& status) { on_progress({status.progress}); });
  } catch (const agent::Interrupted&) {
    if (!cluster) return;
    agent::Client& client = cluster->client();
    client.ignore_interruption();
    // The job may be running already when submit() has not yet returned its id. The cluster has no other.
    for (const agent::JobStatus& taken : client.ask(agent::ListJobs{}).jobs) {
      agent::cancel_unless_ended(client, taken.id);
      agent::collect(client, taken.id, results, notify);
    }
  }
}

}  // namespace litebed::deploy
