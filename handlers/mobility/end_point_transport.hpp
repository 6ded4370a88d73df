#pragma once

#include <set>

#include <litebed/router.hpp>

#include "handlers/mobility/end_point.hpp"

namespace litebed::handlers::mobility {

/// Carries a moving end point's state to the application at its next router. Routers share no memory, so the
/// state travels in a packet, which is retransmitted until it is acknowledged. Each transfer is delivered at
/// most once, and the run fails if no acknowledgment comes.
class EndPointTransport {
 public:
  enum Type : std::int64_t { kState = kFirstAppMessage, kAck };
  /// The tag of the retransmission timer. No end point's timer uses it.
  static constexpr std::uint64_t kTimer = 0;

  void send(EndPoint end_point, RouterId to, Router& router) {
    std::string bytes;
    State::saving_to(bytes)(end_point);
    const auto transfer_id = static_cast<std::int64_t>(router.random()());
    Packet& outgoing = unacknowledged_[transfer_id].packet = local_message(kState, transfer_id, to);
    outgoing.payload.assign(std::as_bytes(std::span(bytes)).begin(), std::as_bytes(std::span(bytes)).end());
    outgoing.size.count += bytes.size();
    router.send(outgoing);
    router.set_timer(kRetryInterval, kTimer);
  }

  /// Handles acknowledgments and arriving states. Returns the end point, unless the packet is a duplicate.
  std::optional<EndPoint> receive(const Packet& packet, Router& router) {
    if (packet.field(kMessage) == kAck) unacknowledged_.erase(packet.field(kName));
    if (packet.field(kMessage) != kState) return std::nullopt;
    router.send(local_message(kAck, packet.field(kName), packet.source));
    if (!seen_.try_emplace(packet.field(kName)).second) return std::nullopt;
    EndPoint end_point;
    State::loading_from({reinterpret_cast<const char*>(packet.payload.data()), packet.payload.size()})(
        end_point);
    return end_point;
  }

  void on_timer(Router& router) {
    constexpr int kMaxTries = 200;
    for (auto& [transfer_id, outgoing] : unacknowledged_) {
      if (++outgoing.tries == kMaxTries)
        throw std::runtime_error("an end point cannot get to router " +
                                 router.network().vid(outgoing.packet.destination) +
                                 ", which is out of reach");
      router.send(outgoing.packet);
    }
    if (!unacknowledged_.empty()) router.set_timer(kRetryInterval, kTimer);
  }

  void transfer(State& state) { state(unacknowledged_, seen_); }

 private:
  static constexpr Time kRetryInterval = std::chrono::milliseconds(40);

  struct Transfer {
    Packet packet;
    int tries = 0;

    void transfer(State& state) { state(packet, tries); }
  };

  std::map<std::int64_t, Transfer> unacknowledged_;
  std::map<std::int64_t, bool> seen_;
};

}  // namespace litebed::handlers::mobility
