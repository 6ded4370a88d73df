#include "handlers/id_map.hpp"
#include "handlers/papers.hpp"
#include "handlers/protocol.hpp"
#include "handlers/search/detour.hpp"

namespace litebed::handlers {
namespace {

/// Breadcrumbs (BECONS): routers remember where objects went, and send later requests after them. A crumb,
/// the paper's term, is such an entry, and a trail is a chain of crumbs.
///
/// 1. A passing response leaves a crumb that points at its next hop, and is valid for `timeout`.
/// 2. A request that misses the cache and finds a valid crumb is forwarded along it, and extends its
///    lifetime.
/// 3. The request gives up if the trail ends, points at a router that it has visited, or would exceed
///    `max_stretch`. It then goes to the origin and follows no more crumbs.
/// 4. A crumb is erased when a request arrives from the neighbor that it points at, when that link is down,
///    or when a response ends at this router.
///
/// A router has at most one crumb for each object. The thesis leaves open how cycles are detected; step 3 is
/// our choice.
/// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", 5.3, 5.4 and 5.7.
class Breadcrumbs final : public Handler {
 public:
  explicit Breadcrumbs(const Params& params)
      : object_timeout_(params.require<Time>("timeout",
                                             "how long a crumb (a pointer to the neighbor that an object was "
                                             "sent to) stays valid after the object passed")),
        request_timeout_(
            params
                .find<Time>(
                    "request_timeout",
                    "how long a crumb stays valid after a request passed; by default the same as timeout")
                .value_or(object_timeout_)),
        retrace_(params.choice("download", {"shortest", "query"},
                               "whether the response takes the shortest route to the client, or retraces the "
                               "request's path (query)") == "query"),
        follow_at_origin_(
            params.get("follow_at_origin", true,
                       "whether the origin's router follows a crumb before it asks the origin")),
        stretch_(params.find<double>("max_stretch",
                                     "a request stops following crumbs before its path could exceed this "
                                     "many times the client's distance from the origin")) {
    if (stretch_ && *stretch_ < 1) params.refuse("max_stretch", "a factor of at least 1");
  }

  [[nodiscard]] Traits traits() const override { return {.follows_cache = true}; }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) steer(packet, router);
    if (packet.kind == PacketKind::response) record_crumb(packet, router);
    return Verdict::pass;
  }

  bool transfer(State& state) override {
    state(crumbs_, erase_at_size_);
    return true;
  }

 private:
  /// The state of a request's search, which it carries in a header field.
  enum Search : std::int64_t { kSeeking, kFollowing, kGivenUp };
  static constexpr Name kSearch = "breadcrumbs.search";
  static constexpr std::size_t kFirstErasureSize = 64;

  struct Crumb {
    RouterId downstream;
    Time expires;
  };

  Crumb* valid_crumb(ObjectId object, Time now) {
    const auto found = crumbs_.find(object);
    return found == crumbs_.end() || now >= found->second.expires ? nullptr : &found.value();
  }

  void steer(Packet& request, Router& router) {
    Crumb* crumb = valid_crumb(request.object, router.now());
    // A request from downstream shows that neither the object nor a trail to it is there.
    if (crumb != nullptr &&
        (crumb->downstream == request.previous_hop || !router.link_use(crumb->downstream).up)) {
      crumbs_.erase(request.object);
      crumb = nullptr;
    }
    if (crumb != nullptr) crumb->expires = std::max(crumb->expires, router.now() + request_timeout_);

    const std::int64_t search = request.field(kSearch, kSeeking);
    if (search == kGivenUp || !Detour::is_free(request) ||
        (!follow_at_origin_ && request.destination == router.id()))
      return;
    if (crumb == nullptr) {
      if (search == kFollowing) give_up(request, router, "breadcrumbs.dead_ends");
    } else if (on_path(request, crumb->downstream)) {
      give_up(request, router, "breadcrumbs.cycles");
    } else if (leads_too_far(request, crumb->downstream, router)) {
      give_up(request, router, "breadcrumbs.too_far");
    } else {
      if (search == kSeeking) count_measured(request, "breadcrumbs.trails", router);
      request.set_field(kSearch, kFollowing);
      request.next_hop = crumb->downstream;
    }
  }

  bool leads_too_far(const Packet& request, RouterId next, Router& router) const {
    return stretch_ && request.hops + 1 + router.distance(next, request.destination) >
                           *stretch_ * router.distance(request.source, request.destination) + 1e-6;
  }

  static void give_up(Packet& request, Router& router, Name counter) {
    request.set_field(kSearch, kGivenUp);
    count_measured(request, counter, router);
  }

  void record_crumb(Packet& response, Router& router) {
    // The first router with breadcrumbs puts the response on the shortest path. That is needless if the
    // request never left its route.
    if (!retrace_ && response.field(kSearch, kSeeking) != kSeeking) {
      router.take_shortest_path(response);
      response.set_field(kSearch, kSeeking);
    }
    if (response.path.empty()) {
      crumbs_.erase(response.object);  // the trail ends here
      return;
    }
    Crumb* old = valid_crumb(response.object, router.now());
    // If `download` is `query`, keep pointing at the copy that was just found, not at the new client.
    const bool keep_direction = retrace_ && old != nullptr && old->downstream == response.previous_hop;
    const Crumb crumb{keep_direction ? old->downstream : response.path.back().router,
                      std::max(old == nullptr ? Time{} : old->expires, router.now() + object_timeout_)};
    crumbs_.insert_or_assign(response.object, crumb);
    if (crumbs_.size() >= erase_at_size_) erase_expired(router.now());
  }

  void erase_expired(Time now) {
    for (auto entry = crumbs_.begin(); entry != crumbs_.end();) {
      entry = now >= entry->second.expires ? crumbs_.erase(entry) : std::next(entry);
    }
    erase_at_size_ = std::max(kFirstErasureSize, 2 * crumbs_.size());
  }

  Time object_timeout_;
  Time request_timeout_;
  bool retrace_;
  bool follow_at_origin_;
  std::optional<double> stretch_;
  IdMap<ObjectId, Crumb> crumbs_;
  std::size_t erase_at_size_ = kFirstErasureSize;
};

}  // namespace

LITEBED_HANDLER(Breadcrumbs, "breadcrumbs",
                "BECONS: a response leaves a pointer to its next hop at each router, and later requests that "
                "miss the cache follow these pointers.",
                LITEBED_ROSENSWEIG ", 5.3, 5.4 and 5.7")

}  // namespace litebed::handlers
