#pragma once

#include <functional>

#include "agent/worker/peer_monitor.hpp"

namespace litebed::agent {

/// The srouter::Exchange of a run on a cluster. It addresses partitions by number, whichever instance owns
/// them. Data from a peer that has already resumed after a pause is held back until this instance resumes
/// too.
class PartitionGroup final : public srouter::Exchange {
 public:
  PartitionGroup(Mesh& mesh, PeerMonitor& peers, const Membership& membership,
                 std::function<bool()> pause_wanted)
      : mesh_(mesh), peers_(peers), membership_(membership), pause_wanted_(std::move(pause_wanted)) {}

  [[nodiscard]] srouter::PartitionId self() const override { return membership_.partition; }
  [[nodiscard]] srouter::PartitionId partitions() const override {
    return static_cast<srouter::PartitionId>(membership_.owners.size());
  }
  void send(srouter::PartitionId to, std::string bytes) override;
  std::optional<srouter::PartitionMessage> receive() override;
  std::vector<int> wait(Time longest, std::span<const int> descriptors) override;
  bool pause_wanted() override { return pause_wanted_(); }

 private:
  /// The oldest queued PartitionData of the current epoch, or the queue's end.
  std::deque<Mesh::Received>::iterator next_data();
  /// Returns whether a message has come.
  bool poll_briefly(Time until);

  Mesh& mesh_;
  PeerMonitor& peers_;
  const Membership& membership_;
  std::function<bool()> pause_wanted_;
  std::deque<Mesh::Received>& data_ = peers_.queue<PartitionData>();
  /// Of the recent waits without a time limit.
  Time mean_wait_{};
};

}  // namespace litebed::agent
