#include "leader/cluster_view.hpp"

#include <litebed/random.hpp>

namespace litebed::leader {

std::map<std::string, std::vector<const PartitionInstance*>> ClusterView::running_instances() const {
  std::map<std::string, std::vector<const PartitionInstance*>> seats;
  for (const std::string& id : ledger.active()) {
    const JobEntry& job = ledger.jobs().at(id);
    for (const std::uint32_t index : job.open) {
      const RunRecord& run = job.runs.at(index);
      for (const PartitionInstance& seat : run.seats) {
        if (run.state == RunRecord::State::running && !job.has_ended(seat.id) && !gone(seat))
          seats[seat.host].push_back(&seat);
      }
    }
  }
  return seats;
}

std::vector<Host> ClusterView::hosts() const {
  auto seats = running_instances();
  std::vector<Host> hosts;
  for (const auto& [name, vitals] : up) {
    if (!usable(name)) continue;
    const Resources& capacity = ledger.members().at(name).capacity;
    Host& host = hosts.emplace_back(Host{name, capacity, capacity, vitals.load});
    for (const PartitionInstance* seat : seats[name]) host.free -= seat->reserved;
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
  std::set<std::string> keepers;
  for (const FileCopy* copy : reachable_copies(job, file)) {
    if (!ledger.drain(copy->host).draining) keepers.insert(copy->host);
  }
  if (keepers.size() >= kCopies) return {};
  // All agents put the candidates in the same order, which differs from file to file.
  std::map<std::uint64_t, std::string> candidates;
  for (const auto& [host, vitals] : up) {
    if (!usable(host) || keepers.contains(host)) continue;
    candidates[Random(Name::of(job.record.job).hash(), Name::of(file).hash(), Name::of(host))()] = host;
  }
  std::vector<std::string> missing;
  for (const auto& [order, host] : candidates) {
    if (keepers.size() + missing.size() < kCopies) missing.push_back(host);
  }
  return missing;
}

}  // namespace litebed::leader
