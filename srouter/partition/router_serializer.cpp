#include "srouter/partition/router_serializer.hpp"

namespace litebed::srouter {

void RouterSerializer::transfer(State& state, RouterId router) {
  // The run ends at the time when a router last acted. Entering the router here must not change that time.
  const Time latest = context_.now();
  context_.enter(router);
  state.entrust_packets_to(this);
  try {
    transfer_current(state);
  } catch (const Pinned&) {
    context_.restore_time(latest);
    throw;
  }
  state.entrust_packets_to(nullptr);
  context_.restore_time(latest);
}

void RouterSerializer::transfer_current(State& state) {
  const RouterState& router = context_.state();
  routers_.transfer(state, context_.id());
  context_.own_routes().transfer(state, context_.id());
  held_transferred_ = 0;
  for (std::size_t position = 0; position < router.chain_length; ++position) {
    state(routers_.chain_entry(router, position).random);
    transfer_part(state, context_.enter_handler(position));
  }
  if (held_transferred_ != router.held)
    throw Pinned("a handler at router " + context_.vid() + " holds packets that it does not save");
  applications_.transfer(state);
}

void RouterSerializer::transfer_held(State& state, Packet*& held) {
  bool present = held != nullptr;
  state(present);
  PacketEvent* packet = present && !state.loading() ? static_cast<PacketEvent*>(held) : nullptr;
  if (packet != nullptr && packet->owner != PacketEvent::Owner::handler)
    refuse_migration("saves a packet that it does not hold");
  if (present) {
    scheduler_.transfer_packet(state, packet);
    ++held_transferred_;
  }
  held = packet;
}

}  // namespace litebed::srouter
