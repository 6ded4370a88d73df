#pragma once

#include "agent/worker/migration_protocol.hpp"

namespace litebed::agent {

/// The srouter::Exchange of a run on a cluster. It addresses partitions by number, whichever instance owns
/// them. Data from a peer that has already resumed after a migration is held back until this instance resumes
/// too.
class PartitionGroup final : public srouter::Exchange {
 public:
  PartitionGroup(Mesh& mesh, PeerMonitor& peers, MigrationProtocol& migration, const Membership& membership)
      : mesh_(mesh), peers_(peers), migration_(migration), membership_(membership) {}

  [[nodiscard]] srouter::PartitionId self() const override { return membership_.partition; }
  [[nodiscard]] srouter::PartitionId partitions() const override {
    return static_cast<srouter::PartitionId>(membership_.owners.size());
  }
  void send(srouter::PartitionId to, std::string bytes) override;
  std::optional<srouter::PartitionMessage> receive() override;
  std::vector<int> wait(Time longest, std::span<const int> descriptors) override;
  bool pause_wanted() override { return migration_.pause_wanted(); }

 private:
  /// The oldest queued PartitionData of the current epoch, or the queue's end.
  std::deque<Mesh::Received>::iterator next_data();
  /// Returns whether a message has come.
  bool poll_briefly(Time until);

  Mesh& mesh_;
  PeerMonitor& peers_;
  MigrationProtocol& migration_;
  const Membership& membership_;
  std::deque<Mesh::Received>& data_ = peers_.queue<PartitionData>();
  /// Of the recent waits without a time limit.
  Time mean_wait_{};
};

}  // namespace litebed::agent
