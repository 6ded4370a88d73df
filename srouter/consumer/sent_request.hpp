#pragma once

#include "srouter/events/event_scheduler.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

/// The requests of a router's applications are numbered from here, far above those of any workload.
constexpr std::uint64_t first_application_request(RouterId router) {
  return 1'000'000'000'000'000 + std::uint64_t{router} * 1'000'000'000;
}

/// A request that a client has sent.
struct SentRequest {
  /// Its place in the whole workload, where each segment counts; or see first_application_request.
  std::uint64_t index;
  Request request;
  /// The links of the route to its origin when it was first sent; negative if there was none.
  float origin_hops;
  std::uint16_t retries;
  /// Whether it comes after the warm-up.
  bool measured;
  /// False once it is answered or has failed.
  bool open;

  [[nodiscard]] bool is_by_application() const { return index >= first_application_request(0); }

  /// A part may prefetch another object with a copy of the client's request. That answer does not end it.
  [[nodiscard]] bool is_ended_by(const Packet& answer) const {
    return index == answer.transit.request && request.client == answer.destination &&
           !answer.transit.is_prefetch_of(answer.object);
  }

  /// The packet of one attempt. `ticket` comes back in the answer.
  PacketEvent* make_packet(EventScheduler& scheduler, std::uint32_t ticket, RouterId origin,
                           Bytes size) const {
    PacketEvent* packet = scheduler.new_packet(/*keeps_run_alive=*/true);
    // Field by field, since copying a header that was built a moment ago stalls the processor.
    static constexpr PacketHeader kRequest{.kind = PacketKind::request, .size = {}, .transit = {}};
    static_cast<PacketHeader&>(*packet) = kRequest;
    packet->object = packet->transit.object = request.object;
    packet->source = request.client;
    packet->destination = packet->transit.origin = origin;
    packet->size = size;
    packet->transit.request = index;
    packet->transit.sent = scheduler.now();
    packet->transit.ticket = ticket;
    packet->transit.measured = packet->transit.measured_traffic = measured;
    packet->path.clear();
    packet->fields.clear();
    packet->payload.clear();
    return packet;
  }
};

}  // namespace litebed::srouter
