#include "agent/worker/partition_group.hpp"

#include <algorithm>

namespace litebed::agent {

void PartitionGroup::send(srouter::PartitionId to, std::string bytes) {
  peers_.send(membership_.owners[to], PartitionData{membership_.epoch, std::move(bytes)});
}

std::deque<Mesh::Received>::iterator PartitionGroup::next_data() {
  return std::find_if(data_.begin(), data_.end(), [this](const Mesh::Received& received) {
    return std::get<PartitionData>(received.message).epoch == membership_.epoch;
  });
}

std::optional<srouter::PartitionMessage> PartitionGroup::receive() {
  peers_.maintain();
  auto next = next_data();
  for (; next == data_.end(); next = next_data()) {
    if (!peers_.read_one()) return std::nullopt;
  }
  const auto& owners = membership_.owners;
  const auto owner = std::find(owners.begin(), owners.end(), next->from);
  if (owner == owners.end()) throw Disconnected("a worker that has no part in the run sent it a message");
  srouter::PartitionMessage message{static_cast<srouter::PartitionId>(owner - owners.begin()),
                                    std::move(std::get<PartitionData>(next->message).bytes)};
  data_.erase(next);
  return message;
}

std::vector<int> PartitionGroup::wait(Time longest, std::span<const int> descriptors) {
  // It wakes up in time for PeerMonitor::maintain().
  const Time limit =
      next_data() == data_.end() ? std::min<Time>(longest, std::chrono::milliseconds(50)) : Time::zero();
  return mesh_.wait(limit, {descriptors.begin(), descriptors.end()});
}

}  // namespace litebed::agent
