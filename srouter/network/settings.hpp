// What a job can set on a link or a router.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <litebed/plugin.hpp>
#include <litebed/units.hpp>

#include "srouter/network/capacity_trace.hpp"

namespace litebed {
class Application;
class Handler;
class QueuePolicy;
}  // namespace litebed

namespace litebed::srouter {

/// Makes instances of a part (a handler, application or policy) with the parameters that the job gives it,
/// one for each router or link.
template <class Base>
struct PartFactory {
  std::string name;
  std::function<std::unique_ptr<Base>()> make;
  Traits traits{};
  /// For messages: its name and those of the parts that the job puts inside it, as in cache/arc.
  std::string title{};
  /// The job did not put it here; see Traits::relays_everywhere.
  bool is_relay = false;
};

inline constexpr std::size_t kDefaultQueuePackets = 1000;
/// The `packets` of a queue that is limited in bytes alone.
inline constexpr std::size_t kNoPacketLimit = 1'000'000'000;
inline constexpr Bytes kNoByteLimit{UINT64_MAX};

struct QueueSettings {
  std::size_t packets = kDefaultQueuePackets;
  Bytes bytes = kNoByteLimit;
  /// Null for plain drop-tail.
  std::shared_ptr<const PartFactory<QueuePolicy>> policy;
};

/// Gilbert-Elliott loss. The chain takes one step a packet; independent loss never leaves the good state.
struct Loss {
  double in_good = 0;
  double in_bad = 1;
  double good_to_bad = 0;
  double bad_to_good = 1;

  [[nodiscard]] bool any() const { return in_good > 0 || good_to_bad > 0; }
  /// The long-run share of packets that find the chain in its bad state.
  [[nodiscard]] double share_in_bad() const {
    return good_to_bad > 0 ? good_to_bad / (good_to_bad + bad_to_good) : 0;
  }
};

/// A constant rate, or a trace.
struct Bandwidth {
  Bitrate rate;
  std::shared_ptr<const CapacityTrace> trace;

  [[nodiscard]] bool limited() const { return rate.limited() || trace; }
  /// The rate; for a trace, its mean.
  [[nodiscard]] Bitrate mean() const { return trace ? trace->mean() : rate; }
};

/// The settings of one direction of a link.
struct LinkSettings {
  Time delay{};
  /// Each packet's delay is uniform within this much of `delay`.
  Time jitter{};
  bool reorder = false;
  /// The job says `reorder` either way, and so needs no warning of the default.
  bool states_reorder = false;
  Bandwidth bandwidth;
  Loss loss;
  QueueSettings queue;
  double weight = 1;

  [[nodiscard]] Time least_delay() const { return delay - jitter; }
};

struct RouterSettings {
  std::vector<PartFactory<Handler>> chain;
  Bitrate ingress;
  Bitrate egress;
  Time processing{};
  QueueSettings iqueue;
  QueueSettings equeue;
  std::size_t cqueue_packets = kDefaultQueuePackets;
};

/// The settings of all links or all routers. Few of them differ, so each distinct value is stored once, as a
/// "kind", and `kind_of` has each one's index into `kinds`.
template <class Settings>
struct SettingsTable {
  std::vector<Settings> kinds;
  std::vector<std::uint32_t> kind_of;

  const Settings& operator[](std::size_t index) const { return kinds[kind_of[index]]; }

  std::uint32_t add_kind(Settings settings) {
    kinds.push_back(std::move(settings));
    return static_cast<std::uint32_t>(kinds.size() - 1);
  }
};

}  // namespace litebed::srouter
