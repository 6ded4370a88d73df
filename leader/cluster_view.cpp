#include "leader/cluster_view.hpp"

#include <litebed/random.hpp>

namespace litebed::leader {

std::map<std::string, std::vector<const PartitionInstance*>> ClusterView::running_instances() const {
  std::map<std::string, std::vector<const PartitionInstance*>> instances;
  ledger.for_each_open_instance(
      [&](const JobEntry& /*job*/, const RunRecord& /*run*/, const PartitionInstance& instance) {
        if (!host_lost(instance)) instances[instance.host].push_back(&instance);
      });
  return instances;
}

std::vector<Host> ClusterView::hosts() const {
  auto instances = running_instances();
  std::vector<Host> hosts;
  for (const auto& [name, status] : up) {
    if (!usable(name)) continue;
    const Resources& capacity = ledger.members().at(name).capacity;
    Host& host = hosts.emplace_back(Host{name, capacity, capacity, status.load});
    for (const PartitionInstance* instance : instances[name]) host.free -= instance->reserved;
    host.load += HostActivity{.cpu = 1 - host.free[kCpu] / capacity[kCpu]}.load();
  }
  return hosts;
}

std::vector<const FileCopy*> ClusterView::reachable_copies(const JobEntry& job,
                                                           const std::string& file) const {
  std::vector<const FileCopy*> copies = job.held_copies(file);
  std::erase_if(copies, [this](const FileCopy* copy) { return !up.contains(copy->host); });
  return copies;
}

std::vector<std::string> ClusterView::missing_replica_hosts(const JobEntry& job,
                                                            const std::string& file) const {
  constexpr std::size_t kCopies = 2;
  std::set<std::string> replica_hosts;
  for (const FileCopy* copy : reachable_copies(job, file)) {
    if (!ledger.drain(copy->host).draining) replica_hosts.insert(copy->host);
  }
  if (replica_hosts.size() >= kCopies) return {};
  // Rendezvous hashing: all agents put the candidates in the same order, which differs from file to file.
  std::map<std::uint64_t, std::string> candidates;
  for (const auto& [host, status] : up) {
    if (!usable(host) || replica_hosts.contains(host)) continue;
    candidates[Random(Name::of(job.record.job).hash(), Name::of(file).hash(), Name::of(host))()] = host;
  }
  std::vector<std::string> missing;
  for (const auto& [order, host] : candidates) {
    if (replica_hosts.size() + missing.size() < kCopies) missing.push_back(host);
  }
  return missing;
}

}  // namespace litebed::leader
