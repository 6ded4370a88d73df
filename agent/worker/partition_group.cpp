#include "agent/worker/partition_group.hpp"

#include <algorithm>
#include <thread>

#include "srouter/clock/clock_state.hpp"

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

bool PartitionGroup::poll_briefly(Time until) {
  for (; srouter::local_time() < until; std::this_thread::yield()) {
    if (peers_.read_one()) return true;
  }
  return false;
}

std::vector<int> PartitionGroup::wait(Time longest, std::span<const int> descriptors) {
  using namespace std::chrono_literals;
  constexpr Time kShortWait = 200us;
  constexpr Time kMaintenanceInterval = 50ms;
  if (next_data() != data_.end()) longest = Time::zero();
  if (longest != kNever || !descriptors.empty())
    return mesh_.wait(std::min(longest, kMaintenanceInterval), {descriptors.begin(), descriptors.end()});
  // Falling asleep and being woken can take longer than a window, so it polls while the waits are short.
  const Time began = srouter::local_time();
  if (mean_wait_ > kShortWait / 2 || !poll_briefly(began + kShortWait)) mesh_.wait(kMaintenanceInterval, {});
  mean_wait_ += (std::min(srouter::local_time() - began, 2 * kShortWait) - mean_wait_) / 16;
  return {};
}

}  // namespace litebed::agent
