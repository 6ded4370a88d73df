#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <litebed/name.hpp>
#include <litebed/state.hpp>
#include <litebed/units.hpp>

namespace litebed {

/// Routers and objects are numbered from 0 when a job is loaded; Network and Catalog give their names.
using RouterId = std::uint32_t;
using ObjectId = std::uint32_t;
inline constexpr RouterId kNoRouter = UINT32_MAX;

enum class PacketKind : std::uint8_t {
  data,      ///< from one application to another
  request,   ///< a client asks for an object
  response,  ///< the object, on its way to the client
  control,   ///< between handlers; counted in `control_bytes`
  refusal,   ///< a negative answer, on its way to the client; see Verdict::refuse
};

/// Why a request was refused.
enum class Reason : std::uint8_t {
  unstated,
  no_route,    ///< it came to a dead end
  congestion,  ///< the way on is overloaded
  timeout,     ///< no answer came; see Router::request
};

/// A router that a request has left, and the link it left by.
struct Hop {
  RouterId router;
  std::uint32_t link;
};

struct HeaderField {
  std::uint64_t key;
  std::int64_t value;
};

namespace detail {

/// The engine's own fields of a packet. Not part of the SDK's promise.
struct Transit {
  /// The header field in which a refusal keeps its request's destination.
  static constexpr Name kRefusedDestination = "refused.destination";

  std::uint64_t request = UINT64_MAX;
  Time sent{};
  std::uint32_t ticket = 0;
  std::uint32_t request_hops = 0;
  /// What its client asked for, and where it addressed the request.
  ObjectId object = 0;
  RouterId origin = kNoRouter;
  std::uint16_t application = 0;
  std::uint16_t answered_by = UINT16_MAX;
  /// It is a client's request after the warm-up, or the response to one.
  bool measured = false;
  /// It is such a packet, or a part sent it after the warm-up.
  bool measured_traffic = false;
  /// A part sent it, perhaps as a copy of a client's packet.
  bool sent_by_part = false;
  /// The request may have left the route to its origin.
  bool diverted = false;
  /// It has followed a route that is not the computed one.
  bool rerouted = false;
  /// It belongs to a download, in which `ticket` numbers the segments.
  bool in_download = false;
  /// The response is a copy whose object had changed when it was served.
  bool stale = false;

  /// Whether a part has sent it for `wanted`, which is not what its client asked for.
  [[nodiscard]] bool is_prefetch_of(ObjectId wanted) const { return sent_by_part && wanted != object; }
};

}  // namespace detail

/// The fixed part of a packet.
struct PacketHeader {
  PacketKind kind = PacketKind::data;
  /// Set this before answering a request that waited for another's response, so that it does not count as a
  /// hit.
  bool aggregated = false;
  /// Of a response: how many caches it has been offered to.
  std::uint16_t offers = 0;
  /// Of a request or response.
  ObjectId object = 0;
  /// Of a response or refusal: the router that gave it.
  RouterId source = kNoRouter;
  RouterId destination = kNoRouter;
  /// The neighbor that it came from; kNoRouter where it was injected.
  RouterId previous_hop = kNoRouter;
  /// Set this to a neighbor to redirect the packet for one hop.
  RouterId next_hop = kNoRouter;
  /// Links crossed so far. A response counts from 0 again.
  std::uint32_t hops = 0;
  /// Of a request: a search strategy has sent it off its route, to try a cache there.
  bool searching = false;
  /// Of a data packet: its payload is an IPv4 packet. Each router that forwards it lowers the time to live,
  /// and answers with ICMP when that runs out.
  bool ipv4 = false;
  /// Of a refusal. Set it on the request, before refusing that.
  Reason reason = Reason::unstated;
  /// Of a response: when the origin sent this copy. A handler that stores copies keeps that time, and sets it
  /// on a request before it answers. That matters if Catalog::copies_age.
  Time produced = kNever;
  /// The whole packet, as links see it. The payload may be shorter.
  Bytes size;
  detail::Transit transit;
};

/// A packet, as handlers and applications see it. Links go by `size`, so a packet needs no payload.
struct Packet : PacketHeader {
  /// Of a request: the routers that it has passed, the client's first. Of a response or refusal: the routers
  /// that it has yet to pass, the next one last.
  std::vector<Hop> path;
  std::vector<HeaderField> fields;
  std::vector<std::byte> payload;

  /// Whether it is a response or a refusal.
  [[nodiscard]] bool is_answer() const { return kind == PacketKind::response || kind == PacketKind::refusal; }

  /// Whether this request or its response counts in the metrics, that is, comes after the warm-up.
  [[nodiscard]] bool measured() const { return transit.measured; }

  /// A number of the request's own, which its retries and its response share. A client's is its place in the
  /// workload.
  [[nodiscard]] std::uint64_t request_id() const { return transit.request; }

  /// A header field of a handler's own. It adds nothing to `size`; a response inherits its request's.
  [[nodiscard]] std::int64_t field(Name name, std::int64_t fallback = 0) const {
    for (const HeaderField& field : fields) {
      if (field.key == name.hash()) return field.value;
    }
    return fallback;
  }

  void set_field(Name name, std::int64_t value) {
    for (HeaderField& field : fields) {
      if (field.key == name.hash()) {
        field.value = value;
        return;
      }
    }
    fields.push_back({name.hash(), value});
  }

  /// Changes its size from here on. The metrics count the size that it had on each link.
  void resize(Bytes to) { size = to; }

  /// Turns a refusal back into its request, so that a strategy can try another next hop. The links to the
  /// refusing router and back count among its `hops`.
  void reopen() {
    if (kind != PacketKind::refusal) throw std::logic_error("only a refusal can be reopened");
    kind = PacketKind::request;
    reason = Reason::unstated;
    aggregated = false;
    source = destination;
    destination = static_cast<RouterId>(field(detail::Transit::kRefusedDestination, source));
    hops += transit.request_hops;
  }

  void transfer(State& state) {
    // Not the base object itself, whose padding a derived class may use.
    PacketHeader header = *this;
    state(header, path, fields, payload);
    if (state.loading()) static_cast<PacketHeader&>(*this) = header;
  }
};

/// What becomes of a packet that a handler has seen.
enum class Verdict : std::uint8_t {
  pass,     ///< on to the next handler
  drop,     ///< it is lost here, and counts in `drops`
  hold,     ///< the handler keeps its address, and later calls Router::resume
  answer,   ///< this request is served here: it becomes its response, which enters this router's chain
  refuse,   ///< this request is not served: it becomes a refusal, which goes back as a response would
  consume,  ///< the handler has taken it: it ends here, and is no drop
};

}  // namespace litebed
