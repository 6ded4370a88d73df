#pragma once

#include "leader/cluster_view.hpp"
#include "leader/election.hpp"

namespace litebed::leader {

/// For how long a host may be unreachable before its runs are given up, unless `deploy` sets another time.
inline constexpr Time kDefaultGrace = std::chrono::seconds(15);

/// Sent to every peer at each kHeartbeatInterval.
struct Heartbeat {
  RandomId incarnation = 0;
  /// Rises, so that a copy that took a longer way is known as old.
  std::uint64_t number = 0;
  Fitness fitness = Fitness::in_minority;
  bool leads = false;
  LedgerDigest digest = 0;
  HostStatus status;
  /// The peers from which nothing has lately arrived directly, and those from which nothing has at all.
  std::vector<std::string> unheard;
  std::vector<std::string> silent;
};

/// Tells from heartbeats which peers are up, and how to reach them.
///
/// A peer is up if each of the two hears the other, directly or through a third agent. So a cut between two
/// hosts takes neither down, and an agent that only sends or only receives is down for all. Silence does not
/// count while this process is paused, and counts anew when this agent has been the one that was cut off.
class FailureDetector {
 public:
  struct Peer {
    Heartbeat last{};
    /// When a heartbeat last came, and when one last came directly.
    Time heard_at = -kNever / 2;
    Time heard_directly_at = -kNever / 2;
    /// When it was last up, or else when its silence began to count.
    Time up_at{};
    /// Since when its heartbeats have come only through others.
    Time relayed_since = kNever;
  };

  FailureDetector(std::string self, Time grace, Time now)
      : self_(std::move(self)), grace_(grace), now_(now) {}

  void add(const std::string& peer);
  /// Returns false for a heartbeat that is not newer than the last.
  bool on_heartbeat(const std::string& from, const Heartbeat& heartbeat, bool relayed);
  /// Returns for how long this process has been paused since the last call, or zero.
  Time advance_to(Time now);
  /// Every peer gets a whole grace period from now.
  void restart_grace();

  [[nodiscard]] const std::map<std::string, Peer>& peers() const { return peers_; }
  [[nodiscard]] bool is_heard(const Peer& peer) const { return now_ - peer.heard_at <= kFailureTimeout; }
  [[nodiscard]] bool is_up(const Peer& peer) const;
  /// It has not been heard, though there was time for that.
  [[nodiscard]] bool is_silent(const Peer& peer) const {
    return !is_heard(peer) && now_ - peer.up_at > kFailureTimeout;
  }
  [[nodiscard]] bool is_gone(const Peer& peer) const { return !is_up(peer) && now_ - peer.up_at > grace_; }

  /// The peers for which that has lasted.
  [[nodiscard]] std::vector<std::string> heard_only_through_others() const;
  /// Fills in `unheard` and `silent`.
  void describe_contact(Heartbeat& heartbeat) const;
  /// The peer itself, or one that can pass a message on if the direct way seems cut.
  [[nodiscard]] const std::string& next_hop(const std::string& to) const;

 private:
  std::string self_;
  Time grace_;
  Time now_;
  std::map<std::string, Peer> peers_;
};

}  // namespace litebed::leader
