#include "leader/migration.hpp"

namespace litebed::leader {
namespace {

/// Whether its partition is pinned, or too many attempts to move it have failed.
bool is_stuck(const JobEntry& job, const RunRecord& run, const PartitionInstance& owner,
              std::size_t partition) {
  constexpr int kMaxTries = 3;
  if (job.split_of(owner.id) != nullptr) return true;
  int tries = 0;
  for (const PartitionInstance& instance : run.instances) {
    if (&instance <= &owner || instance.partition != partition) continue;
    tries += job.has_ended_as(instance.id, InstanceReport::State::declined) ? kMaxTries : 1;
  }
  return tries >= kMaxTries;
}

std::optional<Host> choose_target(const ClusterView& view, const JobEntry& job,
                                  const PartitionInstance& owner, bool draining,
                                  const std::vector<const PartitionInstance*>& owners) {
  const auto& members = view.ledger.members();
  std::vector<Host> hosts = view.able_to_run(job, view.hosts());
  const auto has_room = [&](const Host& host) {
    Resources needed = owner.reserved;
    needed[kCpu] = std::min(needed[kCpu], host.capacity[kCpu]);
    return host.free.holds(needed);
  };
  std::erase_if(hosts, [&](const Host& host) {
    if (!std::all_of(owners.begin(), owners.end(),
                     [&](const auto* other) { return host.reaches(other->host); }))
      return true;
    // To get off a draining host, a partition may share a core.
    if (draining) return host.free[kMemory] < owner.reserved[kMemory];
    return !has_room(host) || members.at(host.name).machine == members.at(owner.host).machine ||
           view.up.at(host.name).load > view.up.at(owner.host).load - MigrationPolicy::kLoadMargin;
  });
  if (hosts.empty()) return std::nullopt;
  return *std::min_element(hosts.begin(), hosts.end(), [&](const Host& a, const Host& b) {
    return std::pair(!has_room(a), a.load) < std::pair(!has_room(b), b.load);
  });
}

}  // namespace

std::optional<PartitionInstance> MigrationPolicy::propose_move(const ClusterView& view, const JobEntry& job,
                                                               const RunRecord& run) {
  const std::vector<const PartitionInstance*> owners = job.owners(run);
  std::vector<InstanceId> prior_owners;
  for (const PartitionInstance* owner : owners) {
    if (owner == nullptr || job.report(owner->id) == nullptr || job.has_ended(owner->id) ||
        !view.up.contains(owner->host) || view.host_lost(*owner))
      return std::nullopt;
    prior_owners.push_back(owner->id);
  }
  const PartitionInstance& latest = run.instances.back();
  const bool under_way = std::count(owners.begin(), owners.end(), &latest) == 0 &&
                         !job.has_ended(latest.id) && !view.host_lost(latest);
  if (under_way) return std::nullopt;

  MigrationHistory& history = runs_[run.attempt_id];
  for (std::size_t partition = 0; partition < owners.size(); ++partition) {
    const PartitionInstance* owner = owners[partition];
    const HostStatus& status = view.up.at(owner->host);
    const bool overloaded =
        status.load >= kHighLoad ||
        std::count(status.late_instances.begin(), status.late_instances.end(), owner->id) > 0;
    if (!overloaded) history.overloaded_since.erase(owner->id);
    const bool lasting =
        overloaded &&
        view.now - history.overloaded_since.try_emplace(owner->id, view.now).first->second >= kOverloadTime;
    const bool draining = view.ledger.drain(owner->host).draining;
    if (!(draining || (lasting && view.now >= history.cooldown_until)) ||
        is_stuck(job, run, *owner, partition))
      continue;
    const auto target = choose_target(view, job, *owner, draining, owners);
    if (!target) continue;
    history.cooldown_until = view.now + kCooldown;
    return PartitionInstance{0,
                             target->name,
                             view.ledger.members().at(target->name).incarnation,
                             static_cast<std::uint16_t>(partition),
                             owner->reserved,
                             prior_owners,
                             static_cast<std::uint32_t>(run.instances.size())};
  }
  return std::nullopt;
}

}  // namespace litebed::leader
