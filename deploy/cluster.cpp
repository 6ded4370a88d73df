#include "deploy/cluster.hpp"

#include <random>

#include <fmt/format.h>

#include "agent/state/settings.hpp"
#include "deploy/ssh.hpp"
#include "io/input_error.hpp"
#include "io/system/machine.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;

constexpr int kFormat = 1;

Path cluster_file() { return home() / "cluster.json"; }

}  // namespace

LITEBED_FIELDS(SshLogin, target, port)
LITEBED_FIELDS(DeployedAgent, contact, folder, login)
LITEBED_FIELDS(Cluster, kind, id, sites, ssh_config, needs_tunnel)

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
  return agent::load_stored(cluster_file(), kFormat).get<Cluster>();
}

Cluster Cluster::require() {
  if (auto cluster = load()) return std::move(*cluster);
  throw agent::Unreachable(
      fmt::format("there is no cluster in {}; start one with `litebed deploy`", home().string()));
}

Cluster Cluster::open(const std::string& kind) {
  if (auto cluster = load(); cluster && (cluster->kind == kind || !cluster->sites.empty())) {
    if (cluster->kind == kind) return std::move(*cluster);
    throw InputError(fmt::format(
        "{} holds a cluster of the kind \"{}\"; run `litebed teardown` first, or set another $LITEBED_HOME",
        home().string(), cluster->kind));
  }
  if (fs::create_directories(home())) fs::permissions(home(), fs::perms::owner_all);
  agent::ClusterKey::generate().save(agent::key_file(home()));
  Cluster cluster{kind, fmt::format("{:08x}", std::random_device()())};
  cluster.save();
  return cluster;
}

void Cluster::save() const {
  agent::Fields fields = *this;
  fields["format"] = kFormat;
  io::write_file(cluster_file(), fields.dump(2) + "\n");
}

void Cluster::forget() {
  fs::remove(cluster_file());
  fs::remove(agent::key_file(home()));
}

agent::ClusterKey Cluster::key() { return agent::ClusterKey::load(agent::key_file(home())); }

std::vector<agent::AgentAddress> Cluster::addresses() const {
  std::vector<agent::AgentAddress> all;
  for (const DeployedAgent& site : sites) {
    if (site.contact.port != 0) all.push_back(site.contact);
  }
  return all;
}

void Cluster::add_or_replace(const DeployedAgent& site) {
  const auto known = std::find_if(sites.begin(), sites.end(), [&](const DeployedAgent& other) {
    return other.contact.name == site.contact.name;
  });
  if (known == sites.end()) {
    sites.push_back(site);
  } else {
    *known = site;
  }
}

std::vector<std::string> endpoints_of(const std::vector<agent::AgentAddress>& addresses) {
  std::vector<std::string> endpoints;
  endpoints.reserve(addresses.size());
  for (const agent::AgentAddress& contact : addresses)
    endpoints.push_back(agent::tcp_endpoint(contact.address, contact.port));
  return endpoints;
}

std::unique_ptr<agent::Client> Cluster::connect() const {
  if (addresses().empty())
    throw agent::Unreachable("the cluster has no agents; start some with `litebed deploy`");
  std::vector<std::string> endpoints = endpoints_of(addresses());
  if (kind != "ssh") return std::make_unique<agent::Client>(key(), std::move(endpoints));
  const auto tunnels = std::make_shared<SshTunnels>(*this);
  if (needs_tunnel) {
    for (std::string& endpoint : tunnels->open_next()) endpoints.push_back(std::move(endpoint));
  }
  return std::make_unique<agent::Client>(key(), std::move(endpoints),
                                         [tunnels] { return tunnels->open_next(); });
}

std::vector<std::string> await_agents(agent::Client& client, const std::vector<std::string>& names,
                                      Time patience) {
  for (const Time deadline = srouter::local_time() + patience;; client.rest(std::chrono::milliseconds(20))) {
    std::vector<std::string> missing = names;
    bool led = false;
    const agent::Fields answer = client.ask(agent::Fields{{"ask", "nodes"}});
    for (const agent::Fields& node : answer.at("nodes")) {
      if (node.at("state") != "down") std::erase(missing, node.at("name").get<std::string>());
      led = led || node.at("leader");
    }
    if ((missing.empty() && led) || srouter::local_time() > deadline) return missing;
  }
}

}  // namespace litebed::deploy
