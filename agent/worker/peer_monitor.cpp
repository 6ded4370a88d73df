#include "agent/worker/peer_monitor.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/protocol/overloaded.hpp"
#include "jobs/settings/quantities.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {

using namespace std::chrono_literals;
using leader::InstanceId;
using srouter::local_time;

const Peer* PeerMonitor::find_peer(InstanceId instance) const {
  const auto found =
      std::find_if(peers_.begin(), peers_.end(), [&](const Peer& peer) { return peer.instance == instance; });
  return found == peers_.end() ? nullptr : &*found;
}

std::string PeerMonitor::host_of(InstanceId instance) const {
  return find_peer(instance) == nullptr ? "another host" : find_peer(instance)->host;
}

std::vector<InstanceId> PeerMonitor::other_owners() const {
  std::vector<InstanceId> owners = membership_.owners;
  std::erase_if(owners,
                [this](InstanceId owner) { return owner == membership_.self || departed_.contains(owner); });
  return owners;
}

void PeerMonitor::connect_all(Time timeout) {
  // Building a large run takes as long on the other hosts as it did here, so the timeout starts only now.
  Time deadline = local_time() + timeout;
  for (;; mesh_.wait(2ms, {worker_.descriptor()})) {
    next_maintenance_ = {};
    maintain();
    read_all();
    std::vector<std::string> missing;
    for (const InstanceId owner : other_owners()) {
      if (!mesh_.connected(owner)) missing.push_back(host_of(owner));
      if (find_peer(owner) != nullptr && find_peer(owner)->copying) deadline = local_time() + timeout;
    }
    if (missing.empty()) break;
    if (local_time() > deadline) {
      throw Disconnected(fmt::format("the worker on {} had no connection to that on {} after {}",
                                     host_of(membership_.self), fmt::join(missing, ", "),
                                     jobs::to_text(timeout)));
    }
  }
  next_ping_ = local_time() + 1s;
}

bool PeerMonitor::maintain() {
  const Time now = local_time();
  if (now < next_maintenance_) return false;
  next_maintenance_ = now + 20ms;
  while (const auto request = worker_.receive<WorkerRequest>())
    peers_ = std::get<UpdatePeers>(*request).peers;
  mesh_.connect(peers_);
  if (now >= next_ping_) {
    next_ping_ = now + 1s;
    send_to_owners(Ping{});
  }
  return true;
}

void PeerMonitor::send(InstanceId peer, MeshMessage message) {
  if (departed_.contains(peer) || mesh_.send(peer, std::move(message))) return;
  read_all();  // the peer's Goodbye may be unread
  if (!departed_.contains(peer)) {
    throw Disconnected(fmt::format("the worker on {} lost its connection to that on {}",
                                   host_of(membership_.self), host_of(peer)));
  }
}

void PeerMonitor::send_to_owners(const MeshMessage& message) {
  for (const InstanceId owner : other_owners()) send(owner, message);
}

bool PeerMonitor::read_one() {
  auto received = mesh_.receive();
  if (!received) return false;
  std::visit(Overloaded{[](const Ping& /*ping*/) {},
                        [&](const Goodbye& /*goodbye*/) {
                          mesh_.send(received->from, GoodbyeAck{});
                          departed_.insert(received->from);
                        },
                        [&](const GoodbyeAck& /*ack*/) { departed_.insert(received->from); },
                        [&]<class Other>(const Other& /*other*/) {
                          queue<Other>().push_back(std::move(*received));
                        }},
             received->message);
  return true;
}

void PeerMonitor::read_all() {
  while (read_one()) {
  }
}

void PeerMonitor::disconnect_all() {
  // Closing a socket while its peer still sends can discard messages that the peer has not read.
  for (const InstanceId owner : other_owners()) mesh_.send(owner, Goodbye{});
  for (Time next_check{}; !other_owners().empty();) {
    if (read_one()) continue;
    if (local_time() > next_check) {
      next_check = local_time() + 200ms;
      for (const InstanceId owner : other_owners()) {
        if (!mesh_.send(owner, Ping{})) departed_.insert(owner);
      }
    } else {
      mesh_.wait(50ms, {});
    }
  }
}

}  // namespace litebed::agent
