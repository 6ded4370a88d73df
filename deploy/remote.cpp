#include "deploy/remote.hpp"

#include <atomic>
#include <mutex>
#include <sstream>
#include <thread>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/state/settings.hpp"
#include "deploy/bundle.hpp"
#include "deploy/ssh.hpp"
#include "io/system/archive.hpp"

namespace litebed::deploy {
namespace {

// In all scripts $1 is the agent's folder, $root the cluster's, and $2 the bundle's digest.
constexpr const char* kPrelude = R"sh(set -e; umask 077; root=${1%/hosts/*}; )sh";
constexpr const char* kProbe = R"sh(have=no; [ -d "$root/bundles/$2" ] && have=yes; )sh"
                               R"sh(echo; echo "litebed-probe $(uname -sm) $have $SSH_CONNECTION")sh";
// Of hosts that share the folder, the first to finish wins.
constexpr const char* kUnpack =
    R"sh([ -d "${root%/*}" ] || { mkdir -p "$root"; : >"$root/made-base"; }; )sh"
    R"sh(mkdir -p "$1" "$root/bundles"; new=$(mktemp -d "$root/bundles/.new.XXXXXX"); )sh"
    R"sh(trap 'rm -rf "$new"' EXIT; tar -xzf - -C "$new"; )sh"
    R"sh(mv "$new/$2" "$root/bundles/" 2>/dev/null || [ -d "$root/bundles/$2" ])sh";
constexpr const char* kInstall = R"sh(exec sh "$root/bundles/$2/litebed" agent "$1" "$3")sh";
// All agents are in place by now, so a bundle that none links to can go.
constexpr const char* kCheck =
    R"sh(for old in "$root"/bundles/*; do )sh"
    R"sh(ls -l "$root"/hosts/*/bundle | grep -qF "/bundles/${old##*/}" || rm -rf "$old" 2>/dev/null || true; done; )sh"
    R"sh(folder=$1; shift 2; exec sh "$folder/bundle/litebed" agent "$folder" "$@")sh";
constexpr const char* kRemove =
    R"sh(if [ -e "$1/bundle/litebed" ]; then sh "$1/bundle/litebed" agent "$1" --stop; fi; rm -rf "$1"; )sh"
    R"sh(if rmdir "$root/hosts" 2>/dev/null; then made=no; [ -e "$root/made-base" ] && made=yes; rm -rf "$root"; )sh"
    R"sh([ $made = no ] || rmdir "${root%/*}" 2>/dev/null || true; fi)sh";

/// A host that deploy or teardown works on.
struct RemoteHost {
  HostEntry entry;
  DeployedAgent deployed;
  bool has_bundle = false;
};

/// Does `work` for those of the items that have not failed, several at a time. Items that fail are moved to
/// `failures`.
template <class Item, class Work>
void for_each_host(std::vector<Item>& items, HostFailures& failures, Work work) {
  constexpr std::size_t kMaxParallel = 8;  // below the number at which sshd, as a jump host, starts to refuse
  std::erase_if(items, [&](const Item& item) { return failures.contains(item.deployed.self.name); });
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::vector<std::jthread> threads;
  while (threads.size() < std::min(kMaxParallel, items.size())) {
    threads.emplace_back([&] {
      for (std::size_t index = next++; index < items.size(); index = next++) {
        try {
          work(items[index]);
        } catch (const std::exception& error) {
          const std::lock_guard lock(mutex);
          failures[items[index].deployed.self.name] = error.what();
        }
      }
    });
  }
  threads.clear();
  std::erase_if(items, [&](const Item& item) { return failures.contains(item.deployed.self.name); });
}

std::string run_script(const Cluster& cluster, const DeployedAgent& deployed, const char* script,
                       std::vector<std::string> arguments, const Path& input = "/dev/null") {
  arguments.insert(arguments.begin(), deployed.folder);
  return run_remotely(cluster, deployed.login, std::string(kPrelude) + script, arguments, input);
}

void probe(const Cluster& cluster, RemoteHost& host, const std::string& digest) {
  // The user's login scripts may print things too.
  const std::string output = run_script(cluster, host.deployed, kProbe, {digest});
  std::istringstream words(output.substr(std::min(output.size(), output.rfind("litebed-probe "))));
  std::array<std::string, 7> facts;
  for (std::string& fact : facts) words >> fact;
  const auto& [mark, system, machine, has_bundle, client, client_port, address] = facts;
  if (has_bundle.empty()) throw std::runtime_error("its shell did not run the command");
  if (system + " " + machine != own_platform())
    throw std::runtime_error(
        fmt::format("it is {} {}, and this litebed is for {}", system, machine, own_platform()));
  host.has_bundle = has_bundle == "yes";
  host.deployed.self.address = host.entry.address.empty() ? address : host.entry.address;
  if (host.deployed.self.address.empty())
    throw std::runtime_error("its address is unknown; give it with address= in the host file");
}

std::string folder_for(const Cluster& cluster, const std::string& name, const std::string& chosen_base) {
  const std::string base = chosen_base.empty()             ? ".litebed"
                           : chosen_base.starts_with("~/") ? chosen_base.substr(2)
                                                           : chosen_base;
  // The dot keeps it from being read as an option.
  std::string folder = Path(".") / base / cluster.id / "hosts" / name;
  const DeployedAgent* known = cluster.find(name);
  if (known == nullptr) return folder;
  if (chosen_base.empty() || known->folder == folder) return known->folder;
  throw InputError(
      fmt::format("{} already keeps its files in {}; --dir cannot move them", name, known->folder));
}

bool is_directly_reachable(const Cluster& cluster) {
  try {
    agent::Client(Cluster::key(), endpoints_of(cluster.addresses())).ask(agent::Hello{});
    return true;
  } catch (const agent::Unreachable&) {
    return false;
  }
}

}  // namespace

HostFailures deploy_remotely(const std::vector<HostEntry>& entries, const RemoteOptions& options,
                             const Notify& notify) {
  if (options.base.find_first_of(":;\n") != std::string::npos)
    throw InputError("--dir cannot have a colon, a semicolon or a line break, which the loader misreads");
  Cluster cluster = Cluster::open("ssh", options.grace);
  const Cluster before = cluster;
  if (!options.ssh_config.empty()) cluster.ssh_config = std::filesystem::absolute(options.ssh_config);
  std::vector<RemoteHost> hosts;
  hosts.reserve(entries.size());
  for (const HostEntry& entry : entries) {
    hosts.push_back(
        {entry,
         {{entry.name, "", entry.ports.first}, folder_for(cluster, entry.name, options.base), entry.login}});
  }
  const io::TemporaryFolder staging;
  const Path unpacked = staging.path() / "bundles";
  std::filesystem::create_directory(unpacked);
  const std::string digest = write_bundle(unpacked / "new");
  std::filesystem::rename(unpacked / "new", unpacked / digest);

  std::vector<std::string> unlisted;
  for (const DeployedAgent& deployed : cluster.agents) {
    const auto is_it = [&](const HostEntry& entry) { return entry.name == deployed.self.name; };
    if (std::none_of(entries.begin(), entries.end(), is_it)) unlisted.push_back(deployed.self.name);
  }
  if (!unlisted.empty())
    notify(
        fmt::format("these hosts are not in the file, and keep the version and settings that they have: {}",
                    fmt::join(unlisted, ", ")));

  HostFailures failures;
  for_each_host(hosts, failures, [&](RemoteHost& host) { probe(cluster, host, digest); });
  // Before anything is made there, so that teardown finds it whatever happens.
  for (const RemoteHost& host : hosts) cluster.add_or_replace(host.deployed);
  cluster.save();

  const Path archive = staging.path() / "bundle.tar.gz";
  if (const auto lacking = std::count_if(hosts.begin(), hosts.end(),
                                         [](const RemoteHost& host) { return !host.has_bundle; })) {
    io::pack_archive(unpacked, archive);
    notify(fmt::format("copying {} MB to {} of the hosts", std::filesystem::file_size(archive) / 1'000'000,
                       lacking));
  }
  const auto send_request = [&](const RemoteHost& host, const char* option) {
    const HostEntry& entry = host.entry;
    const io::TemporaryFolder secret(staging.path());
    const agent::InstallRequest request{
        cluster.settings_for(entry.name, entry.ports.last, entry.cores, entry.memory),
        Cluster::key().secret()};
    io::write_file(secret.path() / "request", request.to_json(), io::File::Mode::secret);
    run_script(cluster, host.deployed, kInstall, {digest, option}, secret.path() / "request");
  };
  for_each_host(hosts, failures, [&](const RemoteHost& host) {
    if (!host.has_bundle) run_script(cluster, host.deployed, kUnpack, {digest}, archive);
  });
  for_each_host(hosts, failures, [&](const RemoteHost& host) {
    if (before.find(host.entry.name) != nullptr) send_request(host, "--stop-outdated");
  });
  const HostFailures untouched = failures;
  for_each_host(hosts, failures, [&](const RemoteHost& host) { send_request(host, "--install"); });
  for (auto& [name, cause] : failures) {
    if (before.find(name) == nullptr) continue;
    cause +=
        untouched.contains(name)
            ? " Nothing was changed there: if it had an agent running, that still runs the earlier version."
            : " Its new agent did not start, and one of an earlier version has been stopped. Its files are "
              "kept.";
  }
  if (hosts.empty()) return failures;

  std::vector<std::string> arguments{digest};
  for (const RemoteHost& host : hosts) arguments.push_back("--expect=" + host.entry.name);
  for_each_host(hosts, failures,
                [&](const RemoteHost& host) { run_script(cluster, host.deployed, kCheck, arguments); });
  cluster.needs_tunnel = !is_directly_reachable(cluster);
  if (cluster.needs_tunnel)
    notify("the agents' ports cannot be reached from here, so commands will go through SSH");
  cluster.save();
  return failures;
}

HostFailures remove_remotely(const Cluster& cluster) {
  std::vector<RemoteHost> hosts;
  hosts.reserve(cluster.agents.size());
  for (const DeployedAgent& deployed : cluster.agents) hosts.push_back({{}, deployed});
  HostFailures failures;
  for_each_host(hosts, failures,
                [&](const RemoteHost& host) { run_script(cluster, host.deployed, kRemove, {}); });
  return failures;
}

}  // namespace litebed::deploy
