// breadcrumbs: a response leaves a pointer to where it went, and later requests that miss the cache follow
// the pointers. This is BECONS, from E. Rosensweig, "On the Analysis and Management of Cache
// Networks", 5.3-5.4.
//
//   timeout           how long a crumb lasts after the object passed
//   request_timeout   how long it lasts after a request passed (timeout)
//   download          shortest: the response takes the route to the client; query: it retraces the search
//   follow_at_origin  whether the origin's router tries a trail before it asks the origin (true)
//
// The thesis leaves open how cycles are found. Here a trail is given up when it points at a router that the
// request has already visited.
#include <algorithm>

#include <litebed/handler.hpp>
#include <tsl/robin_map.h>

namespace litebed::handlers {
namespace {

/// How far a request's search has come. It travels in a header field.
enum Search : std::int64_t { kSeeking, kFollowing, kGivenUp };
constexpr Name kSearch = "breadcrumbs.search";

class Breadcrumbs final : public Handler {
 public:
  explicit Breadcrumbs(const Params& params)
      : object_timeout_(params.require<Time>("timeout")),
        request_timeout_(params.get("request_timeout", object_timeout_)),
        retrace_(params.choice("download", {"shortest", "query"}) == "query"),
        follow_at_origin_(params.get("follow_at_origin", true)) {}

  void on_start(Router& router) override {
    bool reached = false;
    for (std::size_t position = 0; position < router.chain_length(); ++position) {
      Handler* other = &router.handler(position);
      reached = reached || other == this;
      if (reached && dynamic_cast<ObjectStore*>(other) != nullptr) {
        throw std::invalid_argument("it has to come after the cache in the chain");
      }
    }
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) steer(packet, router);
    if (packet.kind == PacketKind::response) lay_crumb(packet, router);
    return Verdict::pass;
  }

  bool transfer(State& state) override {
    std::vector<Saved> saved;
    for (const auto& [object, crumb] : crumbs_) saved.push_back({object, crumb});
    state(saved, sweep_at_);
    crumbs_.clear();
    for (const auto& [object, crumb] : saved) crumbs_.emplace(object, crumb);
    return true;
  }

 private:
  struct Crumb {
    RouterId downstream;
    Time expires;
  };

  struct Saved {
    ObjectId object;
    Crumb crumb;
  };

  Crumb* valid_crumb(ObjectId object, Time now) {
    const auto found = crumbs_.find(object);
    return found == crumbs_.end() || now >= found->second.expires ? nullptr : &found.value();
  }

  void steer(Packet& request, Router& router) {
    Crumb* crumb = valid_crumb(request.object, router.now());
    if (crumb != nullptr && crumb->downstream == request.previous_hop) {
      crumbs_.erase(request.object);  // downstream has neither the object nor a trail to it
      crumb = nullptr;
    }
    if (crumb != nullptr) crumb->expires = std::max(crumb->expires, router.now() + request_timeout_);

    const std::int64_t search = request.field(kSearch, kSeeking);
    if (search == kGivenUp || (!follow_at_origin_ && request.destination == router.id())) return;
    if (crumb == nullptr) {
      if (search == kFollowing) give_up(request, router, "breadcrumbs.dead_ends");
    } else if (std::any_of(request.path.begin(), request.path.end(),
                           [&](const Hop& hop) { return hop.router == crumb->downstream; })) {
      give_up(request, router, "breadcrumbs.cycles");
    } else {
      if (search == kSeeking && request.measured()) router.count("breadcrumbs.trails");
      request.set_field(kSearch, kFollowing);
      request.next_hop = crumb->downstream;
    }
  }

  static void give_up(Packet& request, Router& router, Name counter) {
    request.set_field(kSearch, kGivenUp);
    if (request.measured()) router.count(counter);
  }

  void lay_crumb(Packet& response, Router& router) {
    // The first router with breadcrumbs straightens the way back. A request that never left its route has
    // none.
    if (!retrace_ && response.field(kSearch, kSeeking) != kSeeking) {
      router.take_shortest_path(response);
      response.set_field(kSearch, kSeeking);
    }
    if (response.path.empty()) {
      crumbs_.erase(response.object);  // the trail ends here
      return;
    }
    Crumb* old = valid_crumb(response.object, router.now());
    // Under `query`, every success would otherwise turn the trail away from the copy that it found.
    const bool keep_direction = retrace_ && old != nullptr && old->downstream == response.previous_hop;
    const Crumb crumb{keep_direction ? old->downstream : response.path.back().router,
                      std::max(old == nullptr ? Time{} : old->expires, router.now() + object_timeout_)};
    crumbs_.insert_or_assign(response.object, crumb);
    if (crumbs_.size() >= sweep_at_) sweep(router.now());
  }

  void sweep(Time now) {
    for (auto entry = crumbs_.begin(); entry != crumbs_.end();) {
      entry = now >= entry->second.expires ? crumbs_.erase(entry) : std::next(entry);
    }
    sweep_at_ = std::max(kFirstSweep, 2 * crumbs_.size());
  }

  static constexpr std::size_t kFirstSweep = 64;

  Time object_timeout_;
  Time request_timeout_;
  bool retrace_;
  bool follow_at_origin_;
  tsl::robin_map<ObjectId, Crumb> crumbs_;
  std::size_t sweep_at_ = kFirstSweep;
};

LITEBED_HANDLER(Breadcrumbs, "breadcrumbs")

}  // namespace
}  // namespace litebed::handlers
