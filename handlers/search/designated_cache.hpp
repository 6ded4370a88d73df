#pragma once

#include "handlers/protocol.hpp"
#include "handlers/search/detour.hpp"

namespace litebed::handlers {

/// The base of the strategies that assign each request to one cache. The first router with the handler sends
/// the request there. No other cache looks it up or stores its response.
class DesignatedCache : public Handler, private CacheGuide {
 public:
  explicit DesignatedCache(Name handler) : handler_(handler), detour_(handler) {}

  void on_start(Router& router) override {
    if (ContentStore* cache = last_cache(router)) cache->follow(*this);
    if (candidates(router.id(), router).empty())
      throw std::invalid_argument("none of the routers that it works with has a cache");
  }

 protected:
  static constexpr Name kCache = "designated.cache";

  /// The cache for a request that this router is the first to see.
  virtual RouterId designate(ObjectId object, Router& router) = 0;

  /// Whether this router's cache is the designated one for the packet.
  virtual bool is_designated(const Packet& packet, Router& router) {
    const std::int64_t chosen = packet.field(kCache, -1);
    return chosen < 0 ? designate(packet.object, router) == router.id() : chosen == router.id();
  }

  /// The peers of `member` that have a cache.
  const std::vector<RouterId>& candidates(RouterId member, Router& router) const {
    const auto peers = router.network().peers(member, handler_);
    return router.shared(handler_, peers.front(), [&] {
      std::vector<RouterId> caches;
      std::copy_if(peers.begin(), peers.end(), std::back_inserter(caches),
                   [&](RouterId peer) { return router.network().cache_room(peer) > 0; });
      return caches;
    });
  }

  /// Ends this handler's detour if the request has reached its target. Returns whether no handler is
  /// redirecting it.
  bool is_free_to_redirect(Packet& request, Router& router) const {
    detour_.ends_here(request, router);
    return Detour::is_free(request);
  }

  /// Designates `cache` for the request. If that is unreachable, the request goes straight to the origin.
  void send_to(RouterId cache, Packet& request, Router& router) const {
    request.set_field(kCache, cache);
    if (cache != router.id() && router.distance(cache) >= 0) detour_.begin(request, cache, false);
  }

 private:
  bool may_serve(const Packet& request, Router& router) final { return is_designated(request, router); }
  bool may_store(const Packet& response, Router& router) final { return is_designated(response, router); }

  Name handler_;
  Detour detour_;
};

}  // namespace litebed::handlers
