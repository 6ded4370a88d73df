#pragma once

#include <algorithm>
#include <cstring>

#include <litebed/cache.hpp>

namespace litebed::handlers {

/// Builds and sends the control packets that the instances of one handler exchange. A packet's type is in the
/// header field that has the handler's name.
class Protocol {
 public:
  /// The size of a message without its payload, as in Wang's neighbor search.
  static constexpr Bytes kHeader{48};

  explicit constexpr Protocol(Name handler) : handler_(handler) {}

  [[nodiscard]] bool runs_at(RouterId other, const Router& router) const {
    return router.network().runs(other, handler_);
  }

  /// `type` is above 0.
  [[nodiscard]] Packet message(std::int64_t type, RouterId to = kNoRouter) const {
    Packet packet;
    packet.kind = PacketKind::control;
    packet.destination = to;
    packet.size = kHeader;
    packet.set_field(handler_, type);
    return packet;
  }

  /// The type of a message that has reached its destination, and 0 for any other packet.
  [[nodiscard]] std::int64_t delivered(const Packet& packet, const Router& router) const {
    return packet.kind == PacketKind::control && packet.destination == router.id() ? packet.field(handler_)
                                                                                   : 0;
  }

  /// Sends over the direct link to a neighbor, regardless of the routes.
  static void send_to_neighbor(Packet& message, RouterId neighbor, Router& router) {
    message.destination = message.next_hop = neighbor;
    router.send(message);
  }

  /// Floods a new message to all instances within `radius` links of its source, or passes on one that was
  /// received. Each instance gets it once.
  void flood(Packet message, std::uint32_t radius, Router& router) const {
    if (message.source == kNoRouter) message.source = router.id();
    // Routers without the handler are skipped, and the message is addressed to those behind them.
    std::vector<RouterId> open{router.id()};
    while (!open.empty()) {
      const RouterId parent = open.back();
      open.pop_back();
      for (const RouterId child : router.flood_hops(parent, message.source, radius)) {
        if (!runs_at(child, router)) {
          open.push_back(child);
          continue;
        }
        message.destination = child;
        message.next_hop = parent == router.id() ? child : kNoRouter;
        router.send(message);
      }
    }
  }

 private:
  Name handler_;
};

/// Appends plain values to a message, whose size grows by as much.
template <class Value>
void append_payload(Packet& message, const std::vector<Value>& values) {
  const auto bytes = std::as_bytes(std::span(values));
  message.payload.insert(message.payload.end(), bytes.begin(), bytes.end());
  message.size.count += bytes.size();
}

template <class Value>
std::vector<Value> values_in(std::span<const std::byte> payload) {
  std::vector<Value> values(payload.size() / sizeof(Value));
  if (!values.empty()) std::memcpy(values.data(), payload.data(), values.size() * sizeof(Value));
  return values;
}

/// Whether a request has already passed that router, or a response has yet to pass it.
inline bool on_path(const Packet& packet, RouterId router) {
  return std::any_of(packet.path.begin(), packet.path.end(),
                     [router](const Hop& hop) { return hop.router == router; });
}

/// The last cache in the chain, which is the one that a search handler works with. Null if there is none.
inline ContentStore* last_cache(Router& router) {
  const std::vector<ContentStore*> caches = caches_of(router);
  return caches.empty() ? nullptr : caches.back();
}

}  // namespace litebed::handlers
