#include "leader/failure_detector.hpp"

#include <utility>

namespace litebed::leader {
namespace {

/// Short enough that a relay is found before the peer counts as down.
constexpr Time kDetourAfter = std::chrono::milliseconds(700);

bool lists(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

void FailureDetector::add(const std::string& peer) {
  if (peer != self_) peers_.try_emplace(peer, Peer{.up_at = now_});
}

bool FailureDetector::on_heartbeat(const std::string& from, const Heartbeat& heartbeat, bool relayed) {
  Peer& peer = peers_.at(from);
  if (!relayed) peer.heard_directly_at = now_;
  peer.relayed_since = relayed ? std::min(peer.relayed_since, now_) : kNever;
  if (heartbeat.incarnation == peer.last.incarnation && heartbeat.number <= peer.last.number) return false;
  peer.last = heartbeat;
  peer.heard_at = now_;
  if (is_up(peer)) peer.up_at = now_;
  return true;
}

Time FailureDetector::advance_to(Time now) {
  const Time gap = now - std::exchange(now_, now);
  if (gap <= kFailureTimeout / 2) return Time::zero();
  for (auto& [name, peer] : peers_) {
    for (Time* time : {&peer.heard_at, &peer.heard_directly_at, &peer.up_at}) *time += gap;
  }
  return gap;
}

void FailureDetector::restart_grace() {
  for (auto& [name, peer] : peers_) peer.up_at = now_;
}

bool FailureDetector::is_up(const Peer& peer) const {
  return is_heard(peer) && !lists(peer.last.silent, self_);
}

std::vector<std::string> FailureDetector::heard_only_through_others() const {
  std::vector<std::string> names;
  for (const auto& [name, peer] : peers_) {
    if (is_heard(peer) && peer.relayed_since < now_ - kFailureTimeout) names.push_back(name);
  }
  return names;
}

void FailureDetector::describe_contact(Heartbeat& heartbeat) const {
  for (const auto& [name, peer] : peers_) {
    if (now_ - peer.heard_directly_at > kDetourAfter) heartbeat.unheard.push_back(name);
    if (!is_heard(peer)) heartbeat.silent.push_back(name);
  }
}

const std::string& FailureDetector::next_hop(const std::string& to) const {
  const auto is_current = [this](const Peer& peer) { return now_ - peer.heard_at <= kDetourAfter; };
  const auto found = peers_.find(to);
  if (found == peers_.end()) return to;
  const Peer& target = found->second;
  if (is_current(target) && !lists(target.last.unheard, self_)) return to;
  std::vector<const std::string*> relays;
  for (const auto& [name, relay] : peers_) {
    // Unless the target says whom it hears, the best guess is a relay that hears the target.
    const bool reaches_target =
        is_current(target) ? !lists(target.last.unheard, name) : !lists(relay.last.unheard, to);
    if (name != to && is_current(relay) && !lists(relay.last.unheard, self_) && reaches_target)
      relays.push_back(&name);
  }
  if (relays.empty()) return to;
  // A guess may be wrong, so they take turns.
  return *relays[is_current(target) ? 0
                                    : static_cast<std::size_t>(now_ / kHeartbeatInterval) % relays.size()];
}

}  // namespace litebed::leader
