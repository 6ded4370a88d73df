#include <limits>

#include "handlers/search/designated_cache.hpp"

namespace litebed::handlers {
namespace {

/// The handler `partition`: divides the clients among the caches.
///
/// 1. At the start, each router picks the nearest cache among the routers with this handler.
/// 2. The first such router that a request meets sends it to that cache.
/// 3. On a miss it goes on to the origin, and its response returns through that cache.
///
/// No other cache looks up or stores the object, and the choice never changes.
class NearestCache final : public DesignatedCache {
 public:
  NearestCache() : DesignatedCache("partition") {}

  [[nodiscard]] Traits traits() const override { return {.follows_cache = true}; }

  void on_start(Router& router) override {
    DesignatedCache::on_start(router);
    const auto links_to = [&](RouterId cache) {
      return router.distance(cache) < 0 ? std::numeric_limits<double>::infinity() : router.distance(cache);
    };
    const std::vector<RouterId>& caches = candidates(router.id(), router);
    nearest_ = *std::min_element(caches.begin(), caches.end(),
                                 [&](RouterId a, RouterId b) { return links_to(a) < links_to(b); });
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request && is_free_to_redirect(packet, router) &&
        packet.field(kCache, -1) < 0)
      send_to(nearest_, packet, router);
    return Verdict::pass;
  }

  bool transfer(State& /*state*/) override { return true; }

 private:
  RouterId designate(ObjectId /*object*/, Router& /*router*/) override { return nearest_; }

  RouterId nearest_ = kNoRouter;
};

}  // namespace

LITEBED_HANDLER(NearestCache, "partition",
                "Each client uses only the cache that is the fewest links away at the start of the run. It "
                "is meant for a capacity budget with \"by\": \"median\".")

}  // namespace litebed::handlers
