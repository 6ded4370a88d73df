#pragma once

#include <map>

#include <litebed/random.hpp>

#include "handlers/mobility/messages.hpp"

namespace litebed::handlers::mobility {

/// The state of one side of a call, which moves with it from router to router.
struct EndPoint {
  std::uint64_t key_seed = 0;
  EndPointName name = 0;
  EndPointName peer = 0;
  /// The router where it believes its peer to be.
  RouterId locator = kNoRouter;
  /// The router that it left last.
  RouterId previous = kNoRouter;
  bool moves = false;
  bool peer_moves = false;
  /// An impostor only attaches under another end point's name.
  bool impostor = false;
  Random random{};
  Time call_began{};
  /// When it attaches to its new router.
  Time arrives{};
  /// How often it has moved.
  std::int64_t version = 0;
  /// The number of the last hand-off from which the call is known to have recovered.
  std::int64_t recovered = 0;
  std::int64_t next_piece = 0;
  /// The pieces that it is waiting for, each with the time of its last interest.
  std::map<std::int64_t, Time> pending{};

  void transfer(State& state) {
    state(key_seed, name, peer, locator, previous, moves, peer_moves, impostor, random, call_began, arrives,
          version, recovered, next_piece, pending);
  }
};

/// A message addressed to the router `here`, usually the sender's own.
inline Packet local_message(std::int64_t type, EndPointName about, RouterId here) {
  Packet packet;
  packet.size = {64};
  packet.destination = here;
  packet.set_field(kMessage, type);
  packet.set_field(kName, about);
  return packet;
}

}  // namespace litebed::handlers::mobility
