#include "deploy/remote.hpp"

#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/state/settings.hpp"
#include "deploy/bundle.hpp"
#include "io/system/addresses.hpp"
#include "io/system/archive.hpp"

namespace litebed::deploy {
namespace {

// In these scripts, $2 is the bundle's digest. The probe tries a program in the nearest folder that exists.
constexpr const char* kProbe =
    R"sh(have=yes; if [ ! -d "$root/bundles/$2" ]; then have=no; near=$root; )sh"
    R"sh(while [ ! -d "$near" ]; do near=$(dirname "$near"); done; )sh"
    R"sh(if try=$(mktemp "$near/.litebed.XXXXXX"); then chmod u+x "$try"; "$try" || have=noexec; rm -f "$try"; )sh"
    R"sh(else have=unwritable; fi; fi; )sh"
    R"sh(echo; echo "litebed-probe $(uname -sm) $have $SSH_CONNECTION")sh";
// Here $2 is another host's address.
constexpr const char* kRoute = R"sh(PATH=$PATH:/sbin:/usr/sbin; ip route get "$2" || true)sh";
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

void probe(const RemoteHosts& hosts, RemoteHost& host, const std::string& digest) {
  // The user's login scripts may print things too.
  const std::string output = hosts.run(host, kProbe, {digest}, "/dev/null", std::chrono::minutes(2));
  std::istringstream words(output.substr(std::min(output.size(), output.rfind("litebed-probe "))));
  std::array<std::string, 7> facts;
  for (std::string& fact : facts) words >> fact;
  const auto& [mark, system, machine, has_bundle, client, client_port, address] = facts;
  if (has_bundle.empty()) throw std::runtime_error("its shell did not run the command");
  if (system + " " + machine != own_platform())
    throw std::runtime_error(
        fmt::format("it is {} {}, and this litebed is for {}", system, machine, own_platform()));
  if (has_bundle == "noexec" || has_bundle == "unwritable") {
    throw std::runtime_error(fmt::format(
        "the place for litebed's files there {}; choose another with --dir, such as /var/tmp/$USER",
        has_bundle == "noexec" ? "is mounted noexec" : "cannot be written"));
  }
  host.has_bundle = has_bundle == "yes";
  host.deployed.self.address = host.entry.address.empty() ? address : host.entry.address;
  if (host.deployed.self.address.empty())
    throw std::runtime_error("its address is unknown; give it with address= in the host file");
}

/// SSH reaches the machine that deploy runs on at a loopback address, if its name maps to one. Among other
/// machines, such a host gets the address from which it would reach one of them.
void replace_loopback_addresses(RemoteHosts& hosts, const Cluster& cluster) {
  std::vector<agent::AgentAddress> others = cluster.addresses();
  for (const RemoteHost& host : hosts.remaining) others.push_back(host.deployed.self);
  std::erase_if(others, [](const agent::AgentAddress& other) { return io::is_host_local(other.address); });
  if (others.empty()) return;
  hosts.for_each("tell its address", [&](RemoteHost& host) {
    std::string& address = host.deployed.self.address;
    if (!host.entry.address.empty() || !io::is_host_local(address)) return;
    const std::string route = hosts.run(host, kRoute, {others.back().address});
    if (const std::size_t source = route.rfind(" src "); source != std::string::npos)
      std::istringstream(route.substr(source + 5)) >> address;
    if (io::is_host_local(address))
      throw std::runtime_error(fmt::format(
          "SSH reaches it at {}, which the other hosts cannot; give its address= in the host file", address));
  });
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

bool is_directly_reachable(const Cluster& cluster, const Notify& notify) {
  try {
    agent::Client(Cluster::key(), endpoints_of(cluster.addresses()), notify).ask(agent::Hello{});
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
  RemoteHosts hosts(cluster, notify);
  for (const HostEntry& entry : entries) {
    hosts.remaining.push_back(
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

  hosts.for_each("let ssh log in", [&](RemoteHost& host) { probe(hosts, host, digest); });
  replace_loopback_addresses(hosts, cluster);
  // Before anything is made there, so that teardown finds it whatever happens.
  for (const RemoteHost& host : hosts.remaining) cluster.add_or_replace(host.deployed);
  cluster.save();

  const Path archive = staging.path() / "bundle.tar.gz";
  if (const auto lacking = std::count_if(hosts.remaining.begin(), hosts.remaining.end(),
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
    hosts.run(host, kInstall, {digest, option}, secret.path() / "request");
  };
  hosts.for_each("take the copy", [&](const RemoteHost& host) {
    if (!host.has_bundle) hosts.run(host, kUnpack, {digest}, archive, std::chrono::minutes(30));
  });
  hosts.for_each("stop its old agent", [&](const RemoteHost& host) {
    if (before.find(host.entry.name) != nullptr) send_request(host, "--stop-outdated");
  });
  const HostFailures untouched = hosts.failures;
  hosts.for_each("start its agent", [&](const RemoteHost& host) { send_request(host, "--install"); });
  for (auto& [name, cause] : hosts.failures) {
    if (before.find(name) == nullptr) continue;
    cause +=
        untouched.contains(name)
            ? " Nothing was changed there: if it had an agent running, that still runs the earlier version."
            : " Its new agent did not start, and one of an earlier version has been stopped. Its files are "
              "kept.";
  }
  if (hosts.remaining.empty()) return hosts.failures;

  std::vector<std::string> arguments{digest};
  for (const RemoteHost& host : hosts.remaining) arguments.push_back("--expect=" + host.entry.name);
  hosts.for_each("hear the other hosts", [&](const RemoteHost& host) { hosts.run(host, kCheck, arguments); });
  cluster.needs_tunnel = !is_directly_reachable(cluster, notify);
  cluster.save();
  if (cluster.needs_tunnel && !hosts.remaining.empty()) {
    notify("the agents' ports cannot be reached from here, so commands will go through SSH");
    try {
      cluster.connect(notify)->ask(agent::Hello{});
    } catch (const agent::Unreachable& error) {
      for (const RemoteHost& host : hosts.remaining)
        hosts.failures[host.entry.name] = std::string("its agent runs, but from here ") + error.what();
    }
  }
  return hosts.failures;
}

HostFailures remove_remotely(const Cluster& cluster, const Notify& notify) {
  RemoteHosts hosts(cluster, notify);
  for (const DeployedAgent& deployed : cluster.agents) hosts.remaining.push_back({{}, deployed});
  hosts.for_each("stop its agent", [&](const RemoteHost& host) { hosts.run(host, kRemove, {}); });
  return hosts.failures;
}

}  // namespace litebed::deploy
