#pragma once

#include "srouter/engine/application_host.hpp"

namespace litebed::srouter {

/// Saves a router with its handlers and applications, or loads it into one that has
/// just been built from the same scenario on another host.
///
/// A packet that a handler holds is saved where the handler saves its address. A handler must save every
/// packet that it holds, or its router cannot move.
class RouterSerializer final : private State::Custodian {
 public:
  RouterSerializer(EventScheduler& scheduler, RouterTable& routers, RouterContext& context,
                   ApplicationHost& applications)
      : scheduler_(scheduler), routers_(routers), context_(context), applications_(applications) {}

  /// Saving throws Pinned if a part cannot be saved.
  void transfer(State& state, RouterId router);

 private:
  void transfer_current(State& state);
  void transfer_held(State& state, Packet*& held) override;

  EventScheduler& scheduler_;
  RouterTable& routers_;
  RouterContext& context_;
  ApplicationHost& applications_;
  /// Of the current router.
  std::uint32_t held_transferred_ = 0;
};

}  // namespace litebed::srouter
