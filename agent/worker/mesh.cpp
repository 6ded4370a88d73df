#include "agent/worker/mesh.hpp"

#include <algorithm>
#include <charconv>

#include "agent/protocol/envelope.hpp"
#include "io/log/log.hpp"
#include "io/system/machine.hpp"

namespace litebed::agent {
namespace {

/// Precedes every message, in the same frame, since each frame is encrypted by itself.
struct MeshHeader {
  std::uint32_t data_version = 0;
  /// Counts the messages of one connection and direction.
  std::uint32_t number = 0;
};

/// A longer message goes in several frames, to stay below the sockets' limit.
constexpr std::size_t kLongestFrame = 16 << 20;

/// Returns nothing if the frames are malformed or of another version.
std::optional<MeshHeader> decode_frames(std::span<const zmq::message_t> frames, MeshMessage& message) {
  std::string joined;
  if (frames.size() > 1) {
    for (const zmq::message_t& frame : frames) joined += frame.to_string_view();
  }
  auto input = State::loading_from(frames.size() == 1 ? frames[0].to_string_view() : joined);
  try {
    MeshHeader header;
    input(header);
    if (header.data_version != kDataVersion) return std::nullopt;
    input(message);
    return header;
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

}  // namespace

Mesh::Mesh(const ClusterKey& key, leader::InstanceId self)
    : self_(self), curve_(key), socket_(curve_.open(zmq::socket_type::router)) {
  socket_.set(zmq::sockopt::routing_id, std::to_string(self));
  socket_.set(zmq::sockopt::router_mandatory, true);
  socket_.set(zmq::sockopt::sndhwm, 0);
  socket_.set(zmq::sockopt::rcvhwm, 0);
  socket_.set(zmq::sockopt::reconnect_ivl, -1);
  socket_.set(zmq::sockopt::tcp_maxrt, 15'000);
  socket_.set(zmq::sockopt::linger, 500);
}

void Mesh::connect(const PeerList& peers) {
  bool later = false;
  for (const Peer& peer : peers) {
    if (later && peer.port != 0 && !peer.ended && !connected(peer.instance)) {
      if (connections_.try_emplace(peer.instance).second)
        curve_.connect(socket_, tcp_endpoint(peer.address, peer.port));
      // This fails until ZeroMQ's own handshake, in which the peer names its routing id, is complete.
      connections_[peer.instance].established = send(peer.instance, Handshake{});
    }
    later = later || peer.instance == self_;
  }
}

bool Mesh::send(leader::InstanceId to, MeshMessage message) {
  const auto connection = connections_.find(to);
  const auto send_frame = [this](std::string_view frame, bool more) {
    return TEMP_FAILURE_RETRY(zmq_send(socket_.handle(), frame.data(), frame.size(),
                                       ZMQ_DONTWAIT | (more ? ZMQ_SNDMORE : 0))) >= 0;
  };
  if (connection == connections_.end() || !send_frame(std::to_string(to), true)) return false;
  MeshHeader header{kDataVersion, connection->second.sent++};
  std::string bytes;
  State::saving_to(bytes)(header, message);
  for (std::size_t offset = 0; offset < bytes.size(); offset += kLongestFrame) {
    if (!send_frame(std::string_view(bytes).substr(offset, kLongestFrame),
                    offset + kLongestFrame < bytes.size()))
      return false;
  }
  return true;
}

std::optional<Mesh::Received> Mesh::receive() {
  while (const auto frames = receive_frames(socket_)) {
    Received received{0, {}};
    const std::string_view route = frames->front().to_string_view();
    std::from_chars(route.data(), route.data() + route.size(), received.from);
    const auto header = decode_frames(std::span(*frames).subspan(1), received.message);
    const bool opens = header && header->number == 0 && std::holds_alternative<Handshake>(received.message);
    if (!header || received.from == 0 || !(opens || connections_.contains(received.from))) {
      io::log_warning("dropped a message that is from no worker of this run");
      continue;
    }
    Connection& connection = connections_[received.from];
    if (header->number != connection.received++) throw Disconnected("a message between two workers was lost");
    connection.established = connection.established || opens;
    return received;
  }
  return std::nullopt;
}

std::vector<int> Mesh::wait(Time longest, std::vector<int> descriptors) {
  // The descriptor signals only changes, so the socket is asked first.
  const bool has_input = (socket_.get(zmq::sockopt::events) & ZMQ_POLLIN) != 0;
  if (has_input && descriptors.empty()) return {};
  const int own = descriptors.emplace_back(socket_.get(zmq::sockopt::fd));
  std::vector<int> ready = io::await_input(descriptors, has_input ? Time::zero() : longest);
  std::erase(ready, own);
  return ready;
}

}  // namespace litebed::agent
