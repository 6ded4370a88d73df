// The messages between the instances of one run. They are binary, since most carry packets: litebed::State
// encodes a MeshMessage as the index of its type, then its members. Raise kDataVersion when one changes.
#pragma once

#include <variant>

#include <litebed/state.hpp>

#include "leader/ledger/records.hpp"
#include "runner/live/steerer.hpp"

namespace litebed::agent {

/// Rises whenever these messages, packets, statistics or saved partitions change their bytes, so that workers
/// of two versions never share a run.
inline constexpr std::uint32_t kDataVersion = 6;

/// The first message on a connection, from the end that opened it and then from the other. It is no
/// MeshMessage, and has the same form in every version.
struct Handshake {
  std::uint64_t data_version = 0;
  leader::InstanceId from = 0;
  leader::InstanceId to = 0;
};

/// Needs no answer: sending it fails if the connection is gone.
struct Ping {};
/// The sender will send no more data.
struct Goodbye {};
struct GoodbyeAck {};

/// A message of srouter::Exchange.
struct PartitionData {
  /// How many pauses the sender has completed.
  std::uint32_t epoch = 0;
  std::string bytes;

  void transfer(State& state) { state(epoch, bytes); }
};

// The steps of a migration, in order; see MigrationProtocol.

struct Move {
  leader::InstanceId target = 0;
  std::uint64_t partition = 0;
};
struct MoveRequest {
  Move move;
  /// As the target knows them. The request is refused if another move has come first.
  std::vector<leader::InstanceId> owners{};

  void transfer(State& state) { state(move, owners); }
};
struct RunPausing {};
struct MoveOrder {
  Move move;
};
/// Takes the place of MoveOrder if the run has paused for a checkpoint.
struct CheckpointOrder {};
/// Takes the place of MoveOrder if the run has paused to be steered. Every owner then sends each other one
/// its runner::Standstill.
using runner::SteeringOrder;

struct MoveState {
  /// The epoch in which the run resumes.
  std::uint32_t epoch = 0;
  std::string saved;
  /// The routers that are pinned, and so not in `saved`.
  std::vector<std::uint32_t> staying{};
  /// What runner::Steerer::save() returned.
  std::string steering{};

  void transfer(State& state) { state(epoch, saved, staying, steering); }
};
/// Takes the place of MoveState if all routers of the partition are pinned.
struct MoveRefusal {
  std::string reason;

  void transfer(State& state) { state(reason); }
};
struct MoveResult {
  /// The target, or the old owner if nothing has moved.
  leader::InstanceId owner = 0;
  /// If any routers stay, the old owner keeps the partition, and the target has a new one.
  std::vector<std::uint32_t> staying{};

  void transfer(State& state) { state(owner, staying); }
};

using MeshMessage =
    std::variant<Ping, Goodbye, GoodbyeAck, PartitionData, MoveRequest, RunPausing, MoveOrder, MoveState,
                 MoveRefusal, MoveResult, CheckpointOrder, SteeringOrder, runner::Standstill>;

}  // namespace litebed::agent
