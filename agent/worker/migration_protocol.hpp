#pragma once

#include <functional>

#include "agent/worker/peer_monitor.hpp"

namespace litebed::agent {

/// Moves one partition of a running run from its owner to a new instance, the target:
///
/// 1. The target connects to all owners, and sends MoveRequest to the owner of partition 0.
/// 2. That owner answers RunPausing, pauses the run, and sends MoveOrder to the other owners.
/// 3. The partition's owner sends MoveState to the target, or MoveRefusal if all its routers are pinned.
/// 4. It then sends MoveResult to the other owners, and all resume in the next epoch.
///
/// If only some routers are pinned, they stay, and the others become a new partition. One move happens in a
/// pause, and afterwards all owners have the same Membership::owners. A pause can instead be for a
/// steering order, or a checkpoint.
class MigrationProtocol {
 public:
  /// The partition is pinned to its owner. The message says why.
  class Declined : public std::runtime_error {
   public:
    using runtime_error::runtime_error;
  };
  struct ReceivedPartition {
    MoveState state;
    Time paused_at;
  };
  /// What an owner does in a pause.
  struct PauseHandlers {
    /// This partition is to move. It fills in all but the epoch, or throws Declined.
    std::function<MoveState(leader::InstanceId target)> save;
    /// Another partition has been split.
    std::function<void(srouter::PartitionId partition, const std::vector<RouterId>& staying)> on_split;
    std::function<void()> write_checkpoint;
    /// For the owner of partition 0: the user's next order, if there is one.
    std::function<std::optional<SteeringOrder>()> next_order;
    /// The two steps of a runner::Steerer.
    std::function<runner::Standstill(const SteeringOrder&)> survey;
    std::function<void(const SteeringOrder&, const runner::Standstill& all)> steer;
  };

  MigrationProtocol(Mesh& mesh, PeerMonitor& peers, Membership& membership)
      : mesh_(mesh), peers_(peers), membership_(membership) {}

  /// For the target, once it is connected. Throws Declined.
  ReceivedPartition request_partition();
  /// For the owner of partition 0: whether a target that is still connected waits for a pause. A pause for
  /// any other reason is for a steering order if there is one, and else for a checkpoint.
  bool pause_wanted();
  /// For every owner, when the run has paused. Returns the instance that owns this partition afterwards.
  leader::InstanceId complete_pause(const PauseHandlers& handlers);

 private:
  using Purpose = std::variant<MoveOrder, SteeringOrder, CheckpointOrder>;

  Purpose agree_on_purpose(const PauseHandlers& handlers);
  void complete_move(const Move& move, const PauseHandlers& handlers);
  void complete_steering(const SteeringOrder& order, const PauseHandlers& handlers);
  MoveResult hand_over(leader::InstanceId target, const PauseHandlers& handlers);
  void await_input();
  template <class Message>
  Message await();

  Mesh& mesh_;
  PeerMonitor& peers_;
  Membership& membership_;
  bool pausing_for_move_ = false;
};

}  // namespace litebed::agent
