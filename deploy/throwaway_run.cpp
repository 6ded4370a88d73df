#include "deploy/throwaway_run.hpp"

#include <thread>

#include "agent/client/cluster_job.hpp"
#include "agent/client/collection.hpp"
#include "agent/client/monitoring.hpp"
#include "agent/client/submission.hpp"
#include "deploy/local.hpp"
#include "jobs/spec/sweep.hpp"
#include "runner/live/job_control.hpp"

namespace litebed::deploy {
namespace {

/// For as long as it exists, its thread serves the control socket, and passes the requests on to the cluster.
class ControlRelay {
 public:
  ControlRelay(runner::JobControl& control, const ThrowawayCluster& cluster, const std::string& id)
      : client_(cluster.connect()), job_(client_, id), thread_([this, &control](const std::stop_token& stop) {
          control.relay_to(&job_);
          while (!stop.stop_requested()) control.serve(std::chrono::milliseconds(20));
          control.relay_to(nullptr);
        }) {}

 private:
  agent::Client client_;
  agent::ClusterJob job_;
  std::jthread thread_;
};

}  // namespace

void run_on_throwaway_cluster(jobs::Job& job, const std::vector<std::size_t>& runs,
                              runner::ResultsFolder& results, runner::JobControl& control, std::size_t agents,
                              const Notify& notify,
                              const std::function<void(const runner::SweepProgress&)>& on_progress) {
  agent::SubmitOptions options{static_cast<std::uint32_t>(agents), std::vector<std::uint32_t>()};
  for (std::uint32_t run = 0; run < job.sweep().runs(); ++run) {
    if (!std::binary_search(runs.begin(), runs.end(), run)) options.skipped->push_back(run);
  }

  std::optional<ThrowawayCluster> cluster;
  try {
    const std::string id = agent::submit(cluster.emplace(agents).client(), job, options);
    const ControlRelay relay(control, *cluster, id);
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
