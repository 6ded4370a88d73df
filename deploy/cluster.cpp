#include "deploy/cluster.hpp"

#include <random>

#include <fmt/format.h>

#include "agent/protocol/sorted_json.hpp"
#include "deploy/ssh_tunnels.hpp"
#include "io/input_error.hpp"
#include "io/system/machine.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed {

// cluster.json is stored, so its keys never change.
LITEBED_JSON_KEY(deploy::DeployedAgent::self, "contact")
LITEBED_JSON_KEY(deploy::Cluster::agents, "sites")
LITEBED_JSON_FORM(deploy::SshLogin, "", target, port)
LITEBED_JSON_GROWN_FORM(deploy::DeployedAgent, "", (enrollment), self, folder, login)
LITEBED_JSON_GROWN_FORM(deploy::Cluster, "", (grace_seconds), kind, id, agents, ssh_config, needs_tunnel)

}  // namespace litebed

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;

constexpr int kFormat = 1;

Path cluster_file() { return home() / "cluster.json"; }

}  // namespace

Path home() {
  if (const Path chosen = io::environment("LITEBED_HOME"); !chosen.empty()) return fs::absolute(chosen);
  if (const Path state = io::environment("XDG_STATE_HOME"); !state.empty())
    return fs::absolute(state / "litebed");
  if (const Path user = io::environment("HOME"); !user.empty())
    return fs::absolute(user / ".local/state/litebed");
  throw InputError(
      "neither $LITEBED_HOME nor $HOME is set, so there is no place for the cluster's address and key");
}

std::optional<Cluster> Cluster::load() {
  if (!fs::exists(cluster_file())) return std::nullopt;
  return agent::load_stored<Cluster>(cluster_file(), kFormat);
}

Cluster Cluster::require() {
  if (auto cluster = load()) return std::move(*cluster);
  throw agent::Unreachable(
      fmt::format("there is no cluster in {}; start one with `litebed deploy`", home().string()));
}

Cluster Cluster::open(const std::string& kind, std::optional<Time> grace) {
  if (auto cluster = load(); cluster && (cluster->kind == kind || !cluster->agents.empty())) {
    if (grace) cluster->grace_seconds = to_seconds(*grace);
    if (cluster->kind == kind) return std::move(*cluster);
    throw InputError(fmt::format(
        "{} holds a cluster of the kind \"{}\"; run `litebed teardown` first, or set another $LITEBED_HOME",
        home().string(), cluster->kind));
  }
  agent::ClusterKey::generate().save(agent::key_file(home()));
  Cluster cluster{.kind = kind,
                  .id = fmt::format("{:08x}", std::random_device()()),
                  .grace_seconds = to_seconds(grace.value_or(Time::zero()))};
  cluster.save();
  return cluster;
}

void Cluster::save() const { agent::save_stored(cluster_file(), kFormat, *this); }

void Cluster::forget() {
  fs::remove(cluster_file());
  fs::remove(agent::key_file(home()));
}

agent::ClusterKey Cluster::key() { return agent::ClusterKey::load(agent::key_file(home())); }

std::vector<std::string> Cluster::names() const {
  std::vector<std::string> all;
  all.reserve(agents.size());
  for (const DeployedAgent& deployed : agents) all.push_back(deployed.self.name);
  return all;
}

std::vector<agent::AgentAddress> Cluster::addresses() const {
  std::vector<agent::AgentAddress> all;
  for (const DeployedAgent& deployed : agents) {
    if (deployed.self.port != 0) all.push_back(deployed.self);
  }
  return all;
}

const DeployedAgent* Cluster::find(const std::string& name) const {
  const auto found = std::find_if(agents.begin(), agents.end(),
                                  [&](const DeployedAgent& other) { return other.self.name == name; });
  return found == agents.end() ? nullptr : &*found;
}

void Cluster::add_or_replace(DeployedAgent deployed) {
  const DeployedAgent* known = find(deployed.self.name);
  deployed.enrollment = known != nullptr ? known->enrollment : std::random_device()() | 1U;
  (known == nullptr ? agents.emplace_back() : agents[static_cast<std::size_t>(known - agents.data())]) =
      std::move(deployed);
}

agent::AgentSettings Cluster::settings_for(const std::string& name, std::uint16_t last_port, double cores,
                                           std::uint64_t memory) const {
  return {find(name)->self, last_port, addresses(), cores, memory, grace_seconds, find(name)->enrollment};
}

std::vector<agent::Endpoint> endpoints_of(const std::vector<agent::AgentAddress>& addresses) {
  std::vector<agent::Endpoint> endpoints;
  endpoints.reserve(addresses.size());
  for (const agent::AgentAddress& listener : addresses) endpoints.push_back(endpoint_of(listener));
  return endpoints;
}

agent::Endpoint endpoint_of(const agent::AgentAddress& listener) {
  return {agent::tcp_endpoint(listener.address, listener.port),
          fmt::format("{} ({} port {})", listener.name, listener.address, listener.port)};
}

std::unique_ptr<agent::Client> Cluster::connect(const Notify& notify) const {
  if (addresses().empty())
    throw agent::Unreachable("the cluster has no agents; start some with `litebed deploy`");
  std::vector<agent::Endpoint> endpoints = endpoints_of(addresses());
  if (kind != "ssh") return std::make_unique<agent::Client>(key(), std::move(endpoints), notify);
  auto tunnels = std::make_unique<SshTunnels>(*this, notify);
  if (needs_tunnel) {
    const std::vector<agent::Endpoint> opened = tunnels->open_next();
    endpoints.insert(endpoints.begin(), opened.begin(), opened.end());
  }
  return std::make_unique<agent::Client>(key(), std::move(endpoints), notify, std::move(tunnels));
}

std::vector<std::string> await_agents(agent::Client& client, const std::vector<std::string>& names,
                                      Time timeout, const Notify& notify) {
  agent::WaitNotice notice(notify, "join the cluster");
  for (const Time deadline = srouter::local_time() + timeout;; client.sleep(std::chrono::milliseconds(20))) {
    std::vector<std::string> missing = names;
    bool has_leader = false;
    for (const agent::NodeStatus& node : client.ask(agent::ListNodes{}).nodes) {
      if (node.state != agent::NodeState::down) std::erase(missing, node.name);
      has_leader = has_leader || node.leader;
    }
    if ((missing.empty() && has_leader) || srouter::local_time() > deadline) return missing;
    notice.waiting_for(missing);
  }
}

}  // namespace litebed::deploy
