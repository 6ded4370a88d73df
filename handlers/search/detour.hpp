#pragma once

#include <litebed/handler.hpp>

namespace litebed::handlers {

/// Sends a request to another router's cache first, and from there on to its origin. A request is on one
/// detour at a time, so that search handlers can share a chain.
class Detour {
 public:
  explicit constexpr Detour(Name handler) : owner_(static_cast<std::int64_t>(handler.hash())) {}

  /// Whether no handler is redirecting the request.
  static bool is_free(const Packet& request) {
    return !request.searching && request.next_hop == kNoRouter && request.field(kOwner) == 0;
  }

  /// The target must run the same handler. `searching` sets Packet::searching for the length of the detour.
  void begin(Packet& request, RouterId target, bool searching) const {
    request.set_field(kOwner, owner_);
    request.set_field(kOrigin, request.destination);
    request.destination = target;
    request.searching = searching;
  }

  /// Call this for each request that the cache has missed. If this router is the detour's target, it
  /// readdresses the request to its origin and returns true.
  bool ends_here(Packet& request, const Router& router) const {
    if (request.destination != router.id() || request.field(kOwner) != owner_) return false;
    request.destination = static_cast<RouterId>(request.field(kOrigin));
    request.searching = false;
    request.set_field(kOwner, 0);
    return true;
  }

 private:
  static constexpr Name kOwner = "detour.owner";
  static constexpr Name kOrigin = "detour.origin";

  std::int64_t owner_;
};

/// Reads the key `download`, and routes the response of a search accordingly: back along the request's path,
/// or on the shortest path to the client.
class ReturnPath {
 public:
  explicit ReturnPath(const Params& params)
      : retrace_(params.choice("download", {"query", "shortest"},
                               "whether the response retraces the request's path (query), or takes the "
                               "shortest route to the client") == "query") {}

  /// Call this when a request is sent off its route.
  void note_search(Packet& request) const {
    if (!retrace_) request.set_field(kTakeShortest, 1);
  }

  static void on_response(Packet& response, Router& router) {
    if (response.field(kTakeShortest) == 0) return;
    router.take_shortest_path(response);
    response.set_field(kTakeShortest, 0);
  }

 private:
  static constexpr Name kTakeShortest = "download.crooked";

  bool retrace_;
};

/// Adds one to a counter, unless the packet belongs to the warm-up.
inline void count_measured(const Packet& packet, Name counter, Router& router) {
  if (packet.measured()) router.count(counter);
}

}  // namespace litebed::handlers
