#include "deploy/teardown.hpp"

#include <fmt/format.h>

#include "agent/client/collection.hpp"
#include "agent/wire/codec.hpp"
#include "deploy/daemon.hpp"
#include "deploy/local.hpp"
#include "deploy/slurm.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;
using agent::Fields;

Path fetched_folder() { return home() / "fetched"; }

void save_results(const Cluster& cluster, const jobs::Notify& notify) {
  // A local agent that has died may hold the only copies.
  const auto client = (cluster.kind == "local" ? deploy_locally(cluster.sites.size()) : cluster).connect();
  const Fields listed = client->ask(Fields{{"ask", "jobs"}}).at("jobs");
  for (const Fields& job : listed) {
    if (job.at("ended")) continue;
    try {
      client->ask(Fields{{"ask", "cancel"}, {"job", job.at("id")}});
      notify("cancelled job " + job["id"].get<std::string>());
    } catch (const jobs::InputError&) {
      // It has just ended.
    }
  }
  for (const Fields& job : listed) {
    const std::string id = agent::plain_name(job.at("id"));
    if (fs::exists(fetched_folder() / id)) continue;
    const Path folder = home() / "saved" / id;
    agent::fetch(*client, id, folder, jobs::ResultsFolder::IfTaken::replace, notify,
                 [](const jobs::Json& /*run*/) {});
    notify(fmt::format("job {} was never fetched; its results are in {}", id, folder.string()));
    mark_fetched(id);
  }
}

}  // namespace

void mark_fetched(const std::string& job) {
  fs::create_directories(fetched_folder());
  jobs::write_file(fetched_folder() / agent::plain_name(job), "");
}

Failures tear_down(Cluster cluster, bool discard, const jobs::Notify& notify) {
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
  Failures failures;
  if (cluster.kind == "ssh") {
    failures = remove_remotely(cluster);
  } else {
    if (cluster.kind == "slurm") stop_slurm_step();
    for (const Site& site : cluster.sites) {
      if (cluster.kind == "local") stop_agent(site.folder);
    }
    fs::remove_all(home() / "agents");
  }
  std::erase_if(cluster.sites, [&](const Site& site) { return !failures.contains(site.contact.name); });
  if (failures.empty()) {
    fs::remove_all(fetched_folder());
    Cluster::forget();
  } else {
    cluster.save();
  }
  return failures;
}

}  // namespace litebed::deploy
