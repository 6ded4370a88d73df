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
  peers_.send(membership_.owners[0], MoveRequest{{membership_.self, membership_.partition}});
  await<RunPausing>();
  const Time paused_at = srouter::local_time();
  for (;; await_input()) {
    peers_.maintain();
    if (const auto refusal = peers_.take<MoveRefusal>()) throw Declined(refusal->reason);
    if (auto state = peers_.take<MoveState>()) {
      membership_.owners[membership_.partition] = membership_.self;
      membership_.epoch = state->epoch;
      return {std::move(state->saved), paused_at};
    }
  }
}

bool MigrationProtocol::pause_wanted() {
  // A partition that is alone never calls receive(), so nothing else would read its messages.
  if (peers_.maintain()) peers_.read_all();
  auto& requests = peers_.queue<MoveRequest>();
  while (!requests.empty() && !mesh_.send(requests.front().from, RunPausing{})) requests.pop_front();
  return !requests.empty();
}

leader::InstanceId MigrationProtocol::complete_move(const std::function<std::string()>& save) {
  const bool coordinates = membership_.partition == 0;
  const Move move = coordinates ? peers_.take<MoveRequest>().value().move : await<MoveOrder>().move;
  if (coordinates) peers_.send_to_owners(MoveOrder{move});
  const bool moves = move.partition == membership_.partition;
  const leader::InstanceId owner = moves ? hand_over(move.target, save) : await<MoveResult>().owner;
  if (moves) peers_.send_to_owners(MoveResult{owner});
  membership_.owners.at(move.partition) = owner;
  ++membership_.epoch;
  return membership_.owners[membership_.partition];
}

leader::InstanceId MigrationProtocol::hand_over(leader::InstanceId target,
                                                const std::function<std::string()>& save) {
  try {
    if (mesh_.send(target, MoveState{membership_.epoch + 1, save()})) return target;
  } catch (const Declined& declined) {
    mesh_.send(target, MoveRefusal{declined.what()});
  }
  return membership_.self;
}

}  // namespace litebed::agent
