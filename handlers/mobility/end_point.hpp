#pragma once

#include <map>

#include <litebed/random.hpp>

#include "handlers/mobility/messages.hpp"

namespace litebed::handlers::mobility {

/// All that one side of a call takes along when it moves.
struct EndPoint {
  std::uint64_t key_seed = 0;
  EndPointName name = 0;
  EndPointName peer = 0;
  /// Where it believes its peer to be.
  RouterId locator = kNoRouter;
  RouterId previous = kNoRouter;
  bool moves = false;
  bool peer_moves = false;
  /// It claims another's name, and does nothing else.
  bool impostor = false;
  Random random{};
  Time call_began{};
  /// It is attached from then on.
  Time arrives{};
  std::int64_t version = 0;
  /// The last hand-off after which the call is known to have come back.
  std::int64_t recovered = 0;
  std::int64_t next_piece = 0;
  /// The pieces that it waits for, with when it last asked.
  std::map<std::int64_t, Time> pending{};

  void transfer(State& state) {
    state(key_seed, name, peer, locator, previous, moves, peer_moves, impostor, random, call_began, arrives,
          version, recovered, next_piece, pending);
  }
};

/// A packet for the own router's chain.
inline Packet local_message(std::int64_t type, EndPointName about, RouterId here) {
  Packet packet;
  packet.size = {64};
  packet.destination = here;
  packet.set_field(kMessage, type);
  packet.set_field(kName, about);
  return packet;
}

}  // namespace litebed::handlers::mobility
