#pragma once

#include <litebed/router.hpp>

#include "srouter/network/graph.hpp"

namespace litebed::srouter {

/// Is told each step of every packet, in a run of one partition that is being explained. It changes no
/// result. Other runs have none, and their packets take the engine's plain paths, which do not ask for one.
///
/// A packet keeps its address for as long as it lives. Its life starts with on_sent(), or for a client's
/// request with on_chain().
class PacketTracer {
 public:
  /// Where a packet waits or is dropped. `link` is kNoLink unless that is on a link, which starts at
  /// `router`.
  struct Place {
    Time now;
    RouterId router;
    LinkId link = kNoLink;
  };

  virtual ~PacketTracer() = default;

  /// A part has sent it, while it handled `cause`, which may be null.
  virtual void on_sent(const Packet& packet, const Packet* cause, Router& router) = 0;
  /// It is at the top of the router's chain.
  virtual void on_chain(const Packet& packet, Router& router) = 0;
  virtual void before_handler(const Packet& packet, Router& router, std::size_t position) = 0;
  virtual void after_handler(const Packet& packet, Router& router, Verdict verdict) = 0;
  /// The verdict on a packet that was held takes effect.
  virtual void on_resumed(const Packet& packet, Router& router, std::size_t position, Verdict verdict) = 0;

  /// It joins the queue of that name, behind `ahead` packets.
  virtual void on_enqueued(const Packet& packet, Place place, const char* queue, std::size_t ahead) = 0;
  virtual void on_dequeued(const Packet& packet, Time now) = 0;
  /// It is kept until a time that is known already, as by an origin.
  virtual void on_delayed(const Packet& packet, Place place, const char* cause, Time until) = 0;
  /// Its first bit leaves now, and its last at `sent_at`.
  virtual void on_transmitted(const Packet& packet, Place place, Time sent_at) = 0;
  virtual void on_arrived(const Packet& packet, Time now) = 0;
  /// `cause` is as in a run's `drops`.
  virtual void on_dropped(const Packet& packet, Place place, const char* cause) = 0;
};

}  // namespace litebed::srouter
