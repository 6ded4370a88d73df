#include "deploy/teardown.hpp"

#include <fmt/format.h>

#include "agent/client/collection.hpp"
#include "agent/client/monitoring.hpp"
#include "agent/protocol/codec.hpp"
#include "deploy/daemon.hpp"
#include "deploy/local.hpp"
#include "deploy/slurm.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;
using agent::Fields;

Path fetched_folder() { return home() / ".litebed-fetched"; }

void save_results(const Cluster& cluster, const Notify& notify) {
  // A local agent that has died may hold the only copies.
  const auto client = (cluster.kind == "local" ? deploy_locally(cluster.sites.size()) : cluster).connect();
  const Fields listed = client->ask(Fields{{"ask", "jobs"}}).at("jobs");
  for (const Fields& job : listed) {
    if (!job.at("ended") && agent::cancel_unless_ended(*client, job.at("id")))
      notify("cancelled job " + job["id"].get<std::string>());
  }
  std::vector<std::string> unsaved;
  for (const Fields& job : listed) {
    const std::string id = agent::checked_name(job.at("id"));
    if (fs::exists(fetched_folder() / id)) continue;
    try {
      const auto fetched =
          agent::fetch(*client, id, home() / "saved" / id, runner::ResultsFolder::IfTaken::replace, notify,
                       [](const Json& /*run*/) {});
      notify(fmt::format("job {} was never fetched; its results are in {}", id, fetched.folder.string()));
      fetched.whole ? mark_fetched(id) : unsaved.push_back(id);
    } catch (const agent::RequestFailed& refusal) {
      notify(refusal.what());
      unsaved.push_back(id);
    }
  }
  if (!unsaved.empty())
    throw std::runtime_error(fmt::format("some results of {} cannot be had", fmt::join(unsaved, ", ")));
}

}  // namespace

void mark_fetched(const std::string& job) {
  fs::create_directories(fetched_folder());
  io::write_file(fetched_folder() / agent::checked_name(job), "");
}

HostFailures tear_down(Cluster cluster, bool discard, const Notify& notify) {
  constexpr const char* kAdvice =
      "\nNothing was removed. `litebed deploy` starts the agents again; `litebed teardown --discard` gives "
      "up their results.";
  try {
    if (!discard && !cluster.sites.empty()) save_results(cluster, notify);
  } catch (const agent::Unreachable& error) {
    throw agent::Unreachable(error.what() + std::string(kAdvice));
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(error.what() + std::string(kAdvice));
  }
  HostFailures failures;
  if (cluster.kind == "ssh") {
    failures = remove_remotely(cluster);
  } else {
    if (cluster.kind == "slurm") remove_slurm_step();
    for (const DeployedAgent& site : cluster.sites) {
      if (cluster.kind == "local") stop_agent(site.folder);
      fs::remove_all(site.folder);
    }
    std::error_code holds_other_things;
    fs::remove(home() / "agents", holds_other_things);
  }
  std::erase_if(cluster.sites,
                [&](const DeployedAgent& site) { return !failures.contains(site.contact.name); });
  if (failures.empty()) {
    fs::remove_all(fetched_folder());
    Cluster::forget();
  } else {
    cluster.save();
  }
  return failures;
}

}  // namespace litebed::deploy
