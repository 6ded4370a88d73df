#include "agent/worker/mesh.hpp"

#include <algorithm>

#include <sys/epoll.h>

#include "io/system/tcp.hpp"
#include "srouter/clock/exchange.hpp"

namespace litebed::agent {
namespace {

void watch_socket(const io::Descriptor& epoll, int operation, int socket, bool for_room) {
  epoll_event event{.events = EPOLLIN | (for_room ? EPOLLOUT : 0U), .data = {.fd = socket}};
  if (::epoll_ctl(epoll.get(), operation, socket, &event) != 0) io::throw_errno("cannot watch a socket");
}

}  // namespace

Mesh::Mesh(ClusterKey key, leader::InstanceId self, Time timeout)
    : key_(std::move(key)), self_(self), timeout_(timeout), epoll_(::epoll_create1(EPOLL_CLOEXEC)) {
  if (epoll_.get() < 0) io::throw_errno("cannot watch sockets");
}

std::uint16_t Mesh::listen(const std::string& address, PortRange ports) {
  for (unsigned port = ports.first; port <= ports.last; ++port) {
    listener_ = io::listen_on_tcp(address, static_cast<std::uint16_t>(port));
    if (listener_.get() < 0) continue;
    watch_socket(epoll_, EPOLL_CTL_ADD, listener_.get(), false);
    return io::port_of(listener_);
  }
  return 0;
}

void Mesh::connect(const PeerList& peers) {
  bool later = false;
  for (const Peer& peer : peers) {
    const auto leads_there = [&](const auto& entry) { return entry.second.peer == peer.instance; };
    if (later && peer.port != 0 && !peer.ended && !connected(peer.instance) &&
        std::none_of(connections_.begin(), connections_.end(), leads_there))
      add(io::connect_tcp(peer.address, peer.port, timeout_), SecureStream::Role::connects, peer.instance);
    later = later || peer.instance == self_;
  }
}

void Mesh::add(io::Descriptor socket, SecureStream::Role role, leader::InstanceId peer) {
  const int descriptor = socket.get();
  watch_socket(epoll_, EPOLL_CTL_ADD, descriptor, false);
  watch_for_room(
      connections_.emplace(descriptor, Connection{{std::move(socket), role, key_}, peer}).first->second);
}

void Mesh::accept() {
  // Strangers must not use up the descriptors. A peer whose connection is closed here makes another.
  constexpr std::ptrdiff_t kMostUnnamed = 128;
  const auto is_unnamed = [](const auto& entry) { return entry.second.peer == 0; };
  if (std::count_if(connections_.begin(), connections_.end(), is_unnamed) >= kMostUnnamed)
    close(std::find_if(connections_.begin(), connections_.end(), is_unnamed)->second);
  if (io::Descriptor socket = io::accept_tcp(listener_, timeout_); socket.get() >= 0)
    add(std::move(socket), SecureStream::Role::accepts, 0);
}

void Mesh::watch_for_room(Connection& connection) {
  if (connection.awaits_room == connection.stream.has_unsent()) return;
  connection.awaits_room = connection.stream.has_unsent();
  watch_socket(epoll_, EPOLL_CTL_MOD, connection.stream.descriptor(), connection.awaits_room);
}

void Mesh::close(Connection& connection) {
  if (connection.established) established_[connection.peer] = nullptr;
  // A forked program may still have the socket open, which would keep it in the epoll set.
  watch_socket(epoll_, EPOLL_CTL_DEL, connection.stream.descriptor(), false);
  connections_.erase(connection.stream.descriptor());
}

bool Mesh::send(leader::InstanceId to, MeshMessage message) {
  const auto found = established_.find(to);
  if (found == established_.end() || found->second == nullptr) return false;
  const bool sent = found->second->stream.send(srouter::pack(std::move(message)));
  watch_for_room(*found->second);
  return sent;
}

void Mesh::serve_sockets(int milliseconds) {
  std::array<epoll_event, 64> events;
  const int ready = ::epoll_wait(epoll_.get(), events.data(), events.size(), milliseconds);
  for (const epoll_event& event : std::span(events).first(static_cast<std::size_t>(std::max(ready, 0)))) {
    const int descriptor = event.data.fd;
    if (descriptor == listener_.get()) accept();
    const auto found = connections_.find(descriptor);
    if (found == connections_.end()) continue;
    if ((event.events & EPOLLOUT) != 0) found->second.stream.flush();
    read(found->second);
  }
}

void Mesh::read(Connection& connection) {
  for (const std::string& bytes : connection.stream.read()) {
    if (!connection.handshake_received) {
      if (!on_handshake(connection, bytes)) return close(connection);
      continue;
    }
    if (!connection.established) establish(connection);
    try {
      srouter::unpack(bytes, inbox_.emplace_back(Received{connection.peer, {}}).message);
    } catch (const std::runtime_error&) {
      throw Disconnected("a message between two workers is malformed");
    }
  }
  if (connection.stream.is_closed()) return close(connection);
  if (connection.peer != 0 && connection.stream.has_keys() && !std::exchange(connection.handshake_sent, true))
    connection.stream.send(srouter::pack(Handshake{kDataVersion, self_, connection.peer}));
  watch_for_room(connection);
}

bool Mesh::on_handshake(Connection& connection, std::string_view bytes) {
  Handshake handshake;
  if (bytes.size() != sizeof handshake) return false;
  srouter::unpack(bytes, handshake);
  const bool expected = connection.peer == 0 || connection.peer == handshake.from;
  if (handshake.data_version != kDataVersion || handshake.to != self_ || !expected ||
      connected(handshake.from))
    return false;
  connection.handshake_received = true;
  if (std::exchange(connection.peer, handshake.from) == 0) return true;
  // The accepting end is established by this third message, so it never gets ahead of this one.
  establish(connection);
  return connection.stream.send(srouter::pack(MeshMessage(Ping{})));
}

void Mesh::establish(Connection& connection) {
  connection.established = true;
  established_[connection.peer] = &connection;
}

std::optional<Mesh::Received> Mesh::receive() {
  if (inbox_.empty()) serve_sockets(0);
  if (inbox_.empty()) return std::nullopt;
  Received received = std::move(inbox_.front());
  inbox_.pop_front();
  return received;
}

std::vector<int> Mesh::wait(Time longest, std::vector<int> descriptors) {
  using std::chrono::milliseconds;
  if (!inbox_.empty()) longest = Time::zero();
  // One system call does for both waiting and reading, but it counts in whole milliseconds.
  if (descriptors.empty() && longest != kNever && longest % milliseconds(1) == Time::zero()) {
    serve_sockets(static_cast<int>(longest / milliseconds(1)));
    return {};
  }
  descriptors.push_back(epoll_.get());
  std::vector<int> ready = io::await_input(descriptors, longest);
  if (std::erase(ready, epoll_.get()) > 0) serve_sockets(0);
  return ready;
}

}  // namespace litebed::agent
