#include "agent/worker/mesh.hpp"

#include <algorithm>
#include <charconv>

#include "agent/protocol/envelope.hpp"
#include "io/log/log.hpp"
#include "io/system/machine.hpp"

namespace litebed::agent {
namespace {

/// Rises whenever packets, statistics or saved partitions change their bytes, so that workers of two versions
/// never share a run.
constexpr std::uint16_t kDataVersion = 1;

struct Header {
  std::uint16_t kind;
  std::uint16_t data_version;
  std::uint32_t epoch;
  std::uint32_t number;
};

/// A longer message goes in several frames, to stay below the sockets' limit.
constexpr std::size_t kLongestFrame = 16 << 20;

}  // namespace

Mesh::Mesh(const ClusterKey& key, leader::RandomId self)
    : self_(self), curve_(key), socket_(curve_.open(zmq::socket_type::router)) {
  socket_.set(zmq::sockopt::routing_id, std::to_string(self));
  socket_.set(zmq::sockopt::router_mandatory, true);
  socket_.set(zmq::sockopt::sndhwm, 0);
  socket_.set(zmq::sockopt::rcvhwm, 0);
  socket_.set(zmq::sockopt::reconnect_ivl, -1);
  socket_.set(zmq::sockopt::tcp_maxrt, 15'000);
  socket_.set(zmq::sockopt::linger, 500);
}

void Mesh::reach_out(const PeerList& roster) {
  bool later = false;
  for (const Peer& colleague : roster) {
    if (later && colleague.port != 0 && !colleague.gone && !linked(colleague.seat)) {
      if (lines_.try_emplace(colleague.seat).second)
        curve_.connect(socket_, tcp_endpoint(colleague.address, colleague.port));
      // A seat can be addressed only after the handshake, in which it has named itself.
      lines_[colleague.seat].linked = send(colleague.seat, Kind::hello);
    }
    later = later || colleague.seat == self_;
  }
}

bool Mesh::send(leader::RandomId to, Kind kind, std::uint32_t epoch, std::string_view bytes) {
  const auto line = lines_.find(to);
  const std::string route = std::to_string(to);
  const auto frame = [this](const void* data, std::size_t size, bool more) {
    return TEMP_FAILURE_RETRY(
               zmq_send(socket_.handle(), data, size, ZMQ_DONTWAIT | (more ? ZMQ_SNDMORE : 0))) >= 0;
  };
  if (line == lines_.end() || !frame(route.data(), route.size(), true)) return false;
  const Header header{static_cast<std::uint16_t>(kind), kDataVersion, epoch, line->second.sent++};
  // Header and bytes share a frame, since each frame is encrypted by itself.
  std::string first(reinterpret_cast<const char*>(&header), sizeof header);
  first += bytes.substr(0, kLongestFrame);
  bool sent = frame(first.data(), first.size(), bytes.size() > kLongestFrame);
  while (sent && bytes.size() > kLongestFrame) {
    bytes.remove_prefix(kLongestFrame);
    sent = frame(bytes.data(), std::min(bytes.size(), kLongestFrame), bytes.size() > kLongestFrame);
  }
  return sent;
}

std::optional<Mesh::Message> Mesh::receive() {
  while (const auto frames = take_frames(socket_)) {
    const std::string_view route = frames->front().to_string_view();
    leader::RandomId from = 0;
    std::from_chars(route.data(), route.data() + route.size(), from);
    Header header{UINT16_MAX, 0, 0, 0};
    if ((*frames)[1].size() >= sizeof header) std::memcpy(&header, (*frames)[1].data(), sizeof header);
    const bool greets = header.kind == static_cast<std::uint32_t>(Kind::hello) && header.number == 0;
    if (from == 0 || header.data_version != kDataVersion ||
        header.kind > static_cast<std::uint32_t>(Kind::farewell) || !(greets || lines_.contains(from))) {
      io::log_warning("dropped a message that is from no worker of this run");
      continue;
    }
    Line& line = lines_[from];
    if (header.number != line.received++) throw Disconnected("a message between two workers was lost");
    line.linked = line.linked || greets;
    Message message{from, static_cast<Kind>(header.kind), header.epoch,
                    std::string((*frames)[1].to_string_view().substr(sizeof header))};
    for (const zmq::message_t& more : std::span(*frames).subspan(2)) message.bytes += more.to_string_view();
    return message;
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
