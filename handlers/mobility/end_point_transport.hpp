#pragma once

#include <set>

#include <litebed/router.hpp>

#include "handlers/mobility/end_point.hpp"

namespace litebed::handlers::mobility {

/// Takes end points from one router's application to another's. Routers share nothing, so an end point
/// travels in a packet while it is off the air, again and again until the other side confirms it.
class Movers {
 public:
  enum Type : std::int64_t { kLuggage = kFirstOwn, kReceipt };
  /// No end point's timer has it.
  static constexpr std::uint64_t kTimer = 0;

  void send(EndPoint end_point, RouterId to, Router& router) {
    std::string bytes;
    State::saving_to(bytes)(end_point);
    const auto ticket = static_cast<std::int64_t>(router.random()());
    Packet& luggage = under_way_[ticket].packet = local_message(kLuggage, ticket, to);
    luggage.payload.assign(std::as_bytes(std::span(bytes)).begin(), std::as_bytes(std::span(bytes)).end());
    luggage.size.count += bytes.size();
    router.send(luggage);
    router.set_timer(kPause, kTimer);
  }

  /// Returns an end point the first time that it comes.
  std::optional<EndPoint> receive(const Packet& packet, Router& router) {
    if (packet.field(kMessage) == kReceipt) under_way_.erase(packet.field(kName));
    if (packet.field(kMessage) != kLuggage) return std::nullopt;
    router.send(local_message(kReceipt, packet.field(kName), packet.source));
    if (!seen_.try_emplace(packet.field(kName)).second) return std::nullopt;
    EndPoint end_point;
    State::loading_from({reinterpret_cast<const char*>(packet.payload.data()), packet.payload.size()})(
        end_point);
    return end_point;
  }

  void on_timer(Router& router) {
    constexpr int kMostTries = 200;
    for (auto& [ticket, luggage] : under_way_) {
      if (++luggage.tries == kMostTries)
        throw std::runtime_error("an end point cannot get to router " +
                                 router.network().vid(luggage.packet.destination) +
                                 ", which is out of reach");
      router.send(luggage.packet);
    }
    if (!under_way_.empty()) router.set_timer(kPause, kTimer);
  }

  void transfer(State& state) { state(under_way_, seen_); }

 private:
  static constexpr Time kPause = std::chrono::milliseconds(40);

  struct Luggage {
    Packet packet;
    int tries = 0;

    void transfer(State& state) { state(packet, tries); }
  };

  std::map<std::int64_t, Luggage> under_way_;
  std::map<std::int64_t, bool> seen_;
};

}  // namespace litebed::handlers::mobility
