#pragma once

#include <litebed/params.hpp>
#include <litebed/plugin.hpp>
#include <litebed/random.hpp>

namespace litebed {

/// The packets that wait for a link or a router. The one being sent is not among them.
class Queue {
 public:
  virtual ~Queue() = default;

  [[nodiscard]] virtual Time now() const = 0;
  [[nodiscard]] virtual std::size_t packets() const = 0;
  [[nodiscard]] virtual Bytes bytes() const = 0;
  /// The queue's size in packets and in bytes. One that the job does not limit is a huge number.
  [[nodiscard]] virtual std::size_t limit() const = 0;
  [[nodiscard]] virtual Bytes byte_limit() const { return {UINT64_MAX}; }
  /// Position 0 has waited longest.
  [[nodiscard]] virtual const Packet& at(std::size_t position) const = 0;
  /// How long there has been nothing to send.
  [[nodiscard]] virtual Time idle_time() const = 0;
  /// How long the latest packet took to send.
  [[nodiscard]] virtual Time service_time() const = 0;
  virtual Random& random() = 0;
};

/// A queue discipline. Whatever it decides, the queue never exceeds its size.
class QueuePolicy : public Part {
 public:
  static constexpr const char* kKind = "queue policy";

  /// A packet arrives; false drops it.
  virtual bool admit(const Packet& /*packet*/, Queue& /*queue*/) { return true; }
  /// An admitted packet finds the queue full. Returns the position of a waiting packet to drop, and is asked
  /// again until there is room. Without a position, the arriving packet is dropped.
  virtual std::optional<std::size_t> make_room(const Packet& /*packet*/, Queue& /*queue*/) {
    return std::nullopt;
  }
  /// The position of the packet to send next. The queue is not empty.
  virtual std::size_t pick(Queue& /*queue*/) { return 0; }
  /// A packet has left the queue and is about to be sent; false drops it.
  virtual bool release(const Packet& /*packet*/, Time /*waited*/, Queue& /*queue*/) { return true; }
};

}  // namespace litebed

#define LITEBED_QUEUE_POLICY(Class, ...) LITEBED_PART(::litebed::QueuePolicy, Class, __VA_ARGS__)
