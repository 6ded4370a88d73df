#pragma once

#include <array>
#include <deque>
#include <set>

#include "agent/worker/channel.hpp"
#include "agent/worker/membership.hpp"
#include "agent/worker/mesh.hpp"

namespace litebed::agent {

/// Keeps track of whether the other owners of a run's partitions are alive. It opens the connections, pings
/// them, and closes them in order. A send to a peer that vanished without a Goodbye throws Disconnected.
///
/// It consumes the messages about liveness. All others wait in a queue for their type, until take() is
/// called.
class PeerMonitor {
 public:
  /// Changes to `peers` arrive over `worker`.
  PeerMonitor(Mesh& mesh, Channel& worker, const Membership& membership, PeerList peers)
      : mesh_(mesh), worker_(worker), membership_(membership), peers_(std::move(peers)) {}

  /// The start barrier: returns when there is a connection to every owner, or throws and names those missing.
  void connect_all(Time timeout);
  /// Connects to new peers and pings the owners. Call it often: it works at most every 20 ms, and returns
  /// whether it did.
  bool maintain();
  /// Returns when the other owners have received all that this instance has sent, or have vanished.
  void disconnect_all();

  /// Does nothing if the peer has said Goodbye.
  void send(leader::InstanceId peer, MeshMessage message);
  void send_to_owners(const MeshMessage& message);
  /// Reads one message from the mesh; false if there is none.
  bool read_one();
  void read_all();

  /// The messages of one type that have been read and not yet removed, oldest first.
  template <class Message>
  std::deque<Mesh::Received>& queue() {
    static const std::size_t index = MeshMessage(Message{}).index();
    return queues_[index];
  }
  /// Removes the oldest message of this type that has been read.
  template <class Message>
  std::optional<Message> take() {
    auto& waiting = queue<Message>();
    if (waiting.empty()) return std::nullopt;
    Message message = std::get<Message>(std::move(waiting.front().message));
    waiting.pop_front();
    return message;
  }

 private:
  [[nodiscard]] const Peer* find_peer(leader::InstanceId instance) const;
  [[nodiscard]] std::string host_of(leader::InstanceId instance) const;
  /// Without those that have departed.
  [[nodiscard]] std::vector<leader::InstanceId> other_owners() const;

  Mesh& mesh_;
  Channel& worker_;
  const Membership& membership_;
  PeerList peers_;
  std::array<std::deque<Mesh::Received>, std::variant_size_v<MeshMessage>> queues_;
  std::set<leader::InstanceId> departed_;
  Time next_maintenance_{};
  Time next_ping_ = kNever;
};

}  // namespace litebed::agent
