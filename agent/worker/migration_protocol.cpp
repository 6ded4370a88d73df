#include "agent/worker/migration_protocol.hpp"

#include "agent/protocol/overloaded.hpp"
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

MigrationProtocol::Purpose MigrationProtocol::agree_on_purpose(const PauseHandlers& handlers) {
  if (membership_.partition == 0) {
    Purpose purpose = CheckpointOrder{};
    if (std::exchange(pausing_for_move_, false)) {
      purpose = MoveOrder{peers_.take<MoveRequest>().value().move};
    } else if (auto order = handlers.next_order()) {
      purpose = std::move(*order);
    }
    std::visit([this](const auto& order) { peers_.send_to_owners(order); }, purpose);
    return purpose;
  }
  for (;; await_input()) {
    peers_.maintain();
    if (const auto order = peers_.take<CheckpointOrder>()) return *order;
    if (const auto order = peers_.take<MoveOrder>()) return *order;
    if (auto order = peers_.take<SteeringOrder>()) return std::move(*order);
  }
}

leader::InstanceId MigrationProtocol::complete_pause(const PauseHandlers& handlers) {
  std::visit(Overloaded{[&](const MoveOrder& order) { complete_move(order.move, handlers); },
                        [&](const SteeringOrder& order) { complete_steering(order, handlers); },
                        [&](const CheckpointOrder& /*order*/) { handlers.write_checkpoint(); }},
             agree_on_purpose(handlers));
  ++membership_.epoch;
  return membership_.owners[membership_.partition];
}

void MigrationProtocol::complete_move(const Move& move, const PauseHandlers& handlers) {
  const auto partition = static_cast<srouter::PartitionId>(move.partition);
  const bool moves = partition == membership_.partition;
  const MoveResult result = moves ? hand_over(move.target, handlers) : await<MoveResult>();
  if (moves) peers_.send_to_owners(result);
  if (result.staying.empty()) {
    membership_.owners.at(partition) = result.owner;
  } else {
    membership_.owners.push_back(result.owner);
    if (!moves) handlers.on_split(partition, result.staying);
  }
}

void MigrationProtocol::complete_steering(const SteeringOrder& order, const PauseHandlers& handlers) {
  runner::Standstill all = handlers.survey(order);
  peers_.send_to_owners(all);
  for (std::size_t others = membership_.owners.size() - 1; others > 0; --others)
    all.merge(await<runner::Standstill>());
  handlers.steer(order, all);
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
