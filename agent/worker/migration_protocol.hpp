#pragma once

#include <functional>

#include "agent/worker/peer_monitor.hpp"

namespace litebed::agent {

/// Moves one partition of a running run from its owner to a new instance, the target:
///
/// 1. The target connects to all owners, and sends MoveRequest to the owner of partition 0.
/// 2. That owner answers RunPausing, pauses the run, and sends MoveOrder to the other owners.
/// 3. The partition's owner sends MoveState to the target, or MoveRefusal if the partition is pinned.
/// 4. It then sends MoveResult to the other owners, and all resume in the next epoch.
///
/// One move happens in a pause, and afterwards all owners have the same Membership::owners.
class MigrationProtocol {
 public:
  /// The partition is pinned to its owner. The message says why.
  class Declined : public std::runtime_error {
   public:
    using runtime_error::runtime_error;
  };
  struct ReceivedPartition {
    std::string saved;
    Time paused_at;
  };

  MigrationProtocol(Mesh& mesh, PeerMonitor& peers, Membership& membership)
      : mesh_(mesh), peers_(peers), membership_(membership) {}

  /// For the target, once it is connected. Throws Declined.
  ReceivedPartition request_partition();
  /// For the owner of partition 0: whether a target that is still connected waits for a pause.
  bool pause_wanted();
  /// For every owner, when the run has paused. `save` is called if this partition is the one to move, and may
  /// throw Declined. Returns the instance that owns this partition afterwards.
  leader::InstanceId complete_move(const std::function<std::string()>& save);

 private:
  /// Returns the partition's owner afterwards.
  leader::InstanceId hand_over(leader::InstanceId target, const std::function<std::string()>& save);
  void await_input();
  template <class Message>
  Message await();

  Mesh& mesh_;
  PeerMonitor& peers_;
  Membership& membership_;
};

}  // namespace litebed::agent
