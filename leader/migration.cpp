#include "leader/migration.hpp"

namespace litebed::leader {
namespace {

/// Whether its partition is pinned, or too many tries to move it have come to nothing.
bool is_stuck(const JobEntry& job, const RunRecord& run, const PartitionInstance& owner) {
  constexpr int kMostTries = 3;
  int tries = 0;
  for (const PartitionInstance& seat : run.seats) {
    if (&seat <= &owner || seat.partition != owner.partition) continue;
    const bool declined =
        job.has_ended(seat.id) && job.report(seat.id)->state == InstanceReport::State::declined;
    tries += declined ? kMostTries : 1;
  }
  return tries >= kMostTries;
}

std::optional<Host> choose_target(const ClusterView& view, const PartitionInstance& owner, bool draining) {
  const auto& members = view.ledger.members();
  std::vector<Host> hosts = view.hosts();
  const auto has_room = [&](const Host& host) {
    Resources needed = owner.reserved;
    needed[kCpu] = std::min(needed[kCpu], host.capacity[kCpu]);
    return host.free.holds(needed);
  };
  std::erase_if(hosts, [&](const Host& host) {
    // To get off a draining host, a partition may share a core.
    if (draining) return host.free[kMemory] < owner.reserved[kMemory];
    return !has_room(host) || members.at(host.name).machine == members.at(owner.host).machine ||
           view.up.at(host.name).load > view.up.at(owner.host).load - MigrationPolicy::kClearlyLighter;
  });
  if (hosts.empty()) return std::nullopt;
  return *std::min_element(hosts.begin(), hosts.end(), [&](const Host& a, const Host& b) {
    return std::pair(!has_room(a), a.load) < std::pair(!has_room(b), b.load);
  });
}

}  // namespace

std::optional<PartitionInstance> MigrationPolicy::consider(const ClusterView& view, const JobEntry& job,
                                                           const RunRecord& run) {
  const std::vector<const PartitionInstance*> owners = job.owners(run);
  std::vector<RandomId> joins;
  for (const PartitionInstance* owner : owners) {
    if (owner == nullptr || job.report(owner->id) == nullptr || job.has_ended(owner->id) || view.gone(*owner))
      return std::nullopt;
    joins.push_back(owner->id);
  }
  const PartitionInstance& latest = run.seats.back();
  const bool under_way =
      owners[latest.partition] != &latest && !job.has_ended(latest.id) && !view.gone(latest);
  if (under_way) return std::nullopt;

  History& history = runs_[run.token];
  for (const PartitionInstance* owner : owners) {
    const HostStatus& vitals = view.up.at(owner->host);
    const bool strained =
        vitals.load >= kHighLoad || std::count(vitals.late.begin(), vitals.late.end(), owner->id) > 0;
    if (!strained) history.strained_since.erase(owner->id);
    const bool lasting =
        strained &&
        view.now - history.strained_since.try_emplace(owner->id, view.now).first->second >= kPatience;
    const bool draining = view.ledger.drain(owner->host).draining;
    if (!(draining || (lasting && view.now >= history.rests_until)) || is_stuck(job, run, *owner)) continue;
    const auto target = choose_target(view, *owner, draining);
    if (!target) continue;
    history.rests_until = view.now + kRest;
    return PartitionInstance{0,
                             target->name,
                             view.ledger.members().at(target->name).incarnation,
                             owner->partition,
                             owner->reserved,
                             joins};
  }
  return std::nullopt;
}

}  // namespace litebed::leader
