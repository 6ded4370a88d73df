#include "agent/worker/migration_protocol.hpp"

#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {

void MigrationProtocol::await_input() {
  if (!peers_.read_one()) mesh_.wait(std::chrono::milliseconds(50), {});
}

template <class Message>
Message MigrationProtocol::await() {
  for (;; await_input()) {
    peers_.maintain();
    if (auto message = peers_.take<Message>()) return std::move(*message);
  }
}

MigrationProtocol::ReceivedPartition MigrationProtocol::request_partition() {
  peers_.send(membership_.owners[0],
              MoveRequest{{membership_.self, membership_.partition}, membership_.owners});
  await<RunPausing>();
  const Time paused_at = srouter::local_time();
  for (;; await_input()) {
    peers_.maintain();
    if (const auto refusal = peers_.take<MoveRefusal>()) throw Declined(refusal->reason);
    if (auto state = peers_.take<MoveState>()) {
      if (!state->staying.empty()) {
        membership_.partition = static_cast<srouter::PartitionId>(membership_.owners.size());
        membership_.owners.emplace_back();
      }
      membership_.owners[membership_.partition] = membership_.self;
      membership_.epoch = state->epoch;
      return {std::move(*state), paused_at};
    }
  }
}

bool MigrationProtocol::pause_wanted() {
  // A partition that is alone never calls receive(), so nothing else would read its messages.
  if (peers_.maintain()) peers_.read_all();
  auto& requests = peers_.queue<MoveRequest>();
  for (; !requests.empty(); requests.pop_front()) {
    const auto& [target, request] = requests.front();
    if (!mesh_.send(target, RunPausing{})) continue;
    if (std::get<MoveRequest>(request).owners == membership_.owners) break;
    mesh_.send(target, MoveRefusal{"another leader has moved routers of this run meanwhile"});
  }
  pausing_for_move_ = !requests.empty();
  return pausing_for_move_;
}

std::optional<Move> MigrationProtocol::agree_on_move() {
  if (membership_.partition == 0) {
    if (!std::exchange(pausing_for_move_, false)) {
      peers_.send_to_owners(CheckpointOrder{});
      return std::nullopt;
    }
    const Move move = peers_.take<MoveRequest>().value().move;
    peers_.send_to_owners(MoveOrder{move});
    return move;
  }
  for (;; await_input()) {
    peers_.maintain();
    if (peers_.take<CheckpointOrder>()) return std::nullopt;
    if (const auto order = peers_.take<MoveOrder>()) return order->move;
  }
}

leader::InstanceId MigrationProtocol::complete_pause(const PauseHandlers& handlers) {
  if (const std::optional<Move> move = agree_on_move()) {
    const auto partition = static_cast<srouter::PartitionId>(move->partition);
    const bool moves = partition == membership_.partition;
    const MoveResult result = moves ? hand_over(move->target, handlers) : await<MoveResult>();
    if (moves) peers_.send_to_owners(result);
    if (result.staying.empty()) {
      membership_.owners.at(partition) = result.owner;
    } else {
      membership_.owners.push_back(result.owner);
      if (!moves) handlers.on_split(partition, result.staying);
    }
  } else {
    handlers.write_checkpoint();
  }
  ++membership_.epoch;
  return membership_.owners[membership_.partition];
}

MoveResult MigrationProtocol::hand_over(leader::InstanceId target, const PauseHandlers& handlers) {
  try {
    // A split cannot be undone, so it is not begun for a target that has gone.
    if (!mesh_.send(target, Ping{})) return {membership_.self};
    MoveState state = handlers.save(target);
    state.epoch = membership_.epoch + 1;
    MoveResult result{target, state.staying};
    if (mesh_.send(target, std::move(state)) || !result.staying.empty()) return result;
  } catch (const Declined& declined) {
    mesh_.send(target, MoveRefusal{declined.what()});
  }
  return {membership_.self};
}

}  // namespace litebed::agent
