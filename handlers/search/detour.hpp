#pragma once

#include <litebed/handler.hpp>

namespace litebed::handlers {

/// Sends a request to another router's cache first, and from there on to its origin. A request is on one
/// detour at a time, so that search handlers can share a chain.
class Detour {
 public:
  explicit constexpr Detour(Name handler) : owner_(static_cast<std::int64_t>(handler.hash())) {}

  /// Whether no handler is leading it anywhere.
  static bool is_free(const Packet& request) {
    return !request.searching && request.next_hop == kNoRouter && request.field(kOwner) == 0;
  }

  /// The target has to run the same handler. With `searching`, caches on the way know it for a search.
  void begin(Packet& request, RouterId target, bool searching) const {
    request.set_field(kOwner, owner_);
    request.set_field(kOrigin, request.destination);
    request.destination = target;
    request.searching = searching;
  }

  /// Call it for each request that the cache has missed. If this was its target, it heads for the origin
  /// again.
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

/// The way back after a search, by the key `download`.
class ReturnPath {
 public:
  explicit ReturnPath(const Params& params)
      : retrace_(
            params.choice("download", {"query", "shortest"},
                          "whether the response retraces the search, or takes the route to the client") ==
            "query") {}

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

/// Counts only for the measured requests.
inline void count_measured(const Packet& packet, Name counter, Router& router) {
  if (packet.measured()) router.count(counter);
}

}  // namespace litebed::handlers
