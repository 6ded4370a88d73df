// The handlers neighbor_search and nearby_search.
#include "handlers/papers.hpp"
#include "handlers/protocol.hpp"
#include "handlers/search/bloom_filter.hpp"
#include "handlers/search/detour.hpp"

namespace litebed::handlers {
namespace {

/// A search by digests, which are summaries of a cache's contents. A derived class gives their format.
///
/// 1. Every `period`, or once the share `refresh_after` of its contents is new, a cache floods its digest to
///    the routers within `radius` links.
/// 2. Each router keeps the latest digest of each such neighbor, and trusts it until `expiry`.
/// 3. A request that misses is sent to the nearest neighbor whose digest contains the object.
/// 4. If it misses there too, that is a false hit. That router may redirect it again, up to `detours` times
///    in all, or else it goes on to the origin.
///
/// A request is never sent to a router that it has visited.
class DigestSearch : public Handler, private CacheGuide {
 public:
  /// The names of the handler and of its counters.
  struct Names {
    Name handler;
    Name detours;
    Name false_hits;
    Name false_misses;
  };

  DigestSearch(const Params& params, Names names)
      : names_(names),
        protocol_(names.handler),
        detour_(names.handler),
        radius_(params.get<std::uint8_t>(
            "radius", 1, "how many links a router's announcement of its cache contents travels")),
        period_(params.get<Time>("period", std::chrono::seconds(1),
                                 "the time between announcements; 0 for no periodic ones")),
        refresh_after_(params.find<Fraction>("refresh_after",
                                             "also announce once the number of objects stored since the last "
                                             "announcement reaches this share of the objects in it")),
        expiry_(params.find<Time>("expiry", "how long an announcement stays valid; by default three periods")
                    .value_or(period_ == Time::zero() ? kNever : 3 * period_)),
        max_detours_(params.get<std::uint8_t>("detours", 255,
                                              "the most caches that one request may be redirected to")),
        at_origin_(
            params.get("search_at_origin", true,
                       "whether the origin's router searches its neighbors before it asks the origin")),
        return_path_(params) {
    if (radius_ == 0) params.refuse("radius", "at least 1");
    if (period_ == Time::zero() && !refresh_after_)
      params.refuse("period", "a time above 0, or 0 with refresh_after");
  }

  [[nodiscard]] Traits traits() const final {
    Traits traits{.follows_cache = true};
    if (period_ > Time::zero()) traits.period = {"period", period_};
    return traits;
  }

  void on_start(Router& router) final {
    cache_ = last_cache(router);
    if (cache_ == nullptr || cache_->capacity().amount == 0) return;
    cache_->follow(*this);
    if (cache_->used() > 0) announce(router);
    // A random phase, so that routers do not all announce at once.
    if (period_ > Time::zero())
      router.set_timer(from_seconds(router.random().uniform() * to_seconds(period_)));
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) final {
    announce(router);
    router.set_timer(period_);
  }

  Verdict on_packet(Packet& packet, Router& router) final {
    if (packet.kind == PacketKind::request) steer(packet, router);
    if (packet.kind == PacketKind::response) ReturnPath::on_response(packet, router);
    if (protocol_.delivered(packet, router) != 0) on_announcement(packet, router);
    return Verdict::pass;
  }

  bool transfer(State& state) final {
    state(neighbors_, announced_, objects_announced_, changes_);
    return true;
  }

 protected:
  using Digest = std::vector<std::uint32_t>;

  [[nodiscard]] virtual Digest digest_of(std::vector<ObjectId> objects, RouterId owner) const = 0;
  [[nodiscard]] virtual bool digest_contains(const Digest& digest, ObjectId object, RouterId owner) const = 0;

 private:
  static constexpr Name kSent = "digest.sent";

  /// The latest announcement of another router, which is `links` away.
  struct Neighbor {
    std::uint32_t links = 0;
    RouterId router = kNoRouter;
    Time sent{};
    Time received{};
    Digest digest{};

    void transfer(State& state) { state(links, router, sent, received, digest); }
  };

  void announce(Router& router) {
    std::vector<ObjectId> objects = cache_->contents();
    objects_announced_ = objects.size();
    changes_ = 0;
    announced_ = digest_of(std::move(objects), router.id());
    Packet message = protocol_.message(1);
    message.set_field(kSent, router.now().count());
    append_payload(message, announced_);
    protocol_.flood(std::move(message), radius_, router);
  }

  void on_announcement(const Packet& message, Router& router) {
    const Time sent(message.field(kSent));
    const auto known = std::find_if(neighbors_.begin(), neighbors_.end(),
                                    [&](const Neighbor& other) { return other.router == message.source; });
    if (known != neighbors_.end() && known->sent > sent) return;
    const bool in_place = known != neighbors_.end() && known->links == message.hops;
    Neighbor& entry = known == neighbors_.end() ? neighbors_.emplace_back() : *known;
    entry = {message.hops, message.source, sent, router.now(), values_in<std::uint32_t>(message.payload)};
    if (!in_place) {
      std::sort(neighbors_.begin(), neighbors_.end(), [](const Neighbor& a, const Neighbor& b) {
        return std::pair(a.links, a.router) < std::pair(b.links, b.router);
      });
    }
    if (message.hops < radius_) protocol_.flood(message, radius_, router);
  }

  void steer(Packet& request, Router& router) {
    if (detour_.ends_here(request, router)) count_measured(request, names_.false_hits, router);
    const std::int64_t detours = request.field(names_.detours);
    if (!Detour::is_free(request) || detours >= max_detours_ ||
        (!at_origin_ && request.destination == router.id()))
      return;
    for (const Neighbor& neighbor : neighbors_) {
      if (router.now() - neighbor.received > expiry_ ||
          !digest_contains(neighbor.digest, request.object, neighbor.router) ||
          on_path(request, neighbor.router))
        continue;
      if (neighbor.links == 1 ? !router.link_use(neighbor.router).up : router.distance(neighbor.router) < 0)
        continue;
      detour_.begin(request, neighbor.router, true);
      if (neighbor.links == 1) request.next_hop = neighbor.router;
      return_path_.note_search(request);
      request.set_field(names_.detours, detours + 1);
      return count_measured(request, names_.detours, router);
    }
  }

  void on_hit(Packet& request, Router& router) final {
    if (request.previous_hop != kNoRouter && protocol_.runs_at(request.previous_hop, router) &&
        !digest_contains(announced_, request.object, router.id())) {
      count_measured(request, names_.false_misses, router);
    }
  }

  void on_change(ObjectId /*object*/, bool held, Router& router) final {
    if (!refresh_after_ || !held) return;
    if (static_cast<double>(++changes_) >= refresh_after_->value * static_cast<double>(objects_announced_))
      announce(router);
  }

  Names names_;
  Protocol protocol_;
  Detour detour_;
  std::uint32_t radius_;
  Time period_;
  std::optional<Fraction> refresh_after_;
  Time expiry_;
  std::int64_t max_detours_;
  bool at_origin_;
  ReturnPath return_path_;
  ContentStore* cache_ = nullptr;
  /// Nearest first.
  std::vector<Neighbor> neighbors_;
  Digest announced_;
  std::size_t objects_announced_ = 0;
  std::size_t changes_ = 0;
};

/// DigestSearch with Bloom filters, which are small but have false positives.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 4.2.
class NeighborSearch final : public DigestSearch {
 public:
  explicit NeighborSearch(const Params& params)
      : DigestSearch(params, {"neighbor_search", "neighbor_search.detours", "neighbor_search.false_hits",
                              "neighbor_search.false_misses"}),
        false_positives_(params
                             .get("false_positives", Fraction{0.01},
                                  "the false positive rate that the Bloom filters are sized for")
                             .value) {
    if (false_positives_ < 1e-9 || false_positives_ > 0.5)
      params.refuse("false_positives", "a share from 1e-9 to 50%");
  }

 private:
  [[nodiscard]] Digest digest_of(std::vector<ObjectId> objects, RouterId owner) const override {
    return bloom::make(objects, false_positives_, owner);
  }
  [[nodiscard]] bool digest_contains(const Digest& digest, ObjectId object, RouterId owner) const override {
    return bloom::contains(digest, object, owner);
  }

  double false_positives_;
};

/// DigestSearch with sorted lists of objects, which are wrong only when out of date.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 9.8.
class NearbySearch final : public DigestSearch {
 public:
  explicit NearbySearch(const Params& params)
      : DigestSearch(params, {"nearby_search", "nearby_search.detours", "nearby_search.false_hits",
                              "nearby_search.false_misses"}) {}

 private:
  [[nodiscard]] Digest digest_of(std::vector<ObjectId> objects, RouterId /*owner*/) const override {
    std::sort(objects.begin(), objects.end());
    return objects;
  }
  [[nodiscard]] bool digest_contains(const Digest& digest, ObjectId object,
                                     RouterId /*owner*/) const override {
    return std::binary_search(digest.begin(), digest.end(), object);
  }
};

}  // namespace

LITEBED_HANDLER(NeighborSearch, "neighbor_search",
                "Each router sends nearby routers a Bloom filter of its cache contents. A request that "
                "misses goes to the nearest router whose filter contains its object.",
                LITEBED_WANG ", 4.2")
LITEBED_HANDLER(NearbySearch, "nearby_search",
                "Like neighbor_search, but with exact lists of objects instead of Bloom filters.",
                LITEBED_WANG ", 9.8")

}  // namespace litebed::handlers
