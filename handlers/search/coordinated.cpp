#include <map>

#include "handlers/id_map.hpp"
#include "handlers/papers.hpp"
#include "handlers/protocol.hpp"
#include "handlers/search/detour.hpp"

namespace litebed::handlers {
namespace {

/// Coordinated caching: a router avoids duplicating what its next hops toward the origin have cached.
///
/// 1. A cache announces each insertion and eviction to the neighbors that route that object's requests
///    through it. A full list every `refresh` makes up for lost messages.
/// 2. A request that misses goes to a next hop that has the object, chosen at random if there are several.
/// 3. A response is not stored if a next hop has its object.
/// 4. Cached objects that a next hop has too are spare, and are evicted first.
///
/// Requests never leave their routes to the origin. The thesis takes the next hops' contents as known; the
/// messages are our addition.
/// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", 5.5.1.
class Coordinated final : public Handler, private CacheGuide {
 public:
  explicit Coordinated(const Params& params)
      : refresh_(params.get<Time>("refresh", std::chrono::seconds(10),
                                  "the time between full lists of a cache's contents; a neighbor that is "
                                  "silent for three times this is forgotten")),
        skip_stale_(params.get("skip_stale", true,
                               "whether a cache stops announcing objects while they stay cached for less "
                               "time than a message takes to arrive")) {
    if (refresh_ == Time::zero()) params.refuse("refresh", "a time above 0");
  }

  [[nodiscard]] Traits traits() const override {
    return {.follows_cache = true, .period = {{"refresh", refresh_}}};
  }

  void on_start(Router& router) override {
    cache_ = last_cache(router);
    if (cache_ != nullptr) cache_->follow(*this);
    if (cache_ != nullptr && cache_->used() > 0) send_lists(router);
    router.set_timer(from_seconds(router.random().uniform() * to_seconds(refresh_)));
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) override {
    if (cache_ != nullptr) send_lists(router);
    std::erase_if(last_message_, [&](const auto& entry) {
      const bool silent = router.now() - entry.second > 3 * refresh_;
      if (silent) forget(entry.first);
      return silent;
    });
    router.set_timer(refresh_);
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) steer(packet, router);
    // Mark the response itself, since it would overtake the announcement.
    if (packet.kind == PacketKind::response && holds(packet.object) && !packet.path.empty() &&
        worth_announcing(packet.path.back().router, router))
      packet.set_field(kHeldBy, router.id());
    if (const std::int64_t type = kProtocol.delivered(packet, router)) {
      last_message_[packet.source] = router.now();
      if (type == kList) forget(packet.source);
      for (const ObjectId object : values_in<ObjectId>(packet.payload))
        set_holder(object, packet.source, type != kEvicted);
    }
    return Verdict::pass;
  }

  bool transfer(State& state) override {
    state(holders_, last_message_, spares_, stored_at_, mean_residence_);
    return true;
  }

 private:
  enum Type : std::int64_t { kStored = 1, kEvicted, kList };
  static constexpr Protocol kProtocol{"coordinated"};
  static constexpr Name kHeldBy = "coordinated.held_by";

  [[nodiscard]] bool holds(ObjectId object) const { return cache_ != nullptr && cache_->holds(object); }

  /// Whether `next` is a next hop of `from` toward one of the object's origins.
  static bool leads_through(RouterId from, RouterId next, ObjectId object, Router& router) {
    const auto origins = router.catalog().origins_of(object);
    return std::any_of(origins.begin(), origins.end(), [&](RouterId origin) {
      const auto choices = router.next_hops(from, origin);
      return std::find(choices.begin(), choices.end(), next) != choices.end();
    });
  }

  /// Announcing objects that are evicted before the message arrives would only draw requests away from other
  /// caches.
  [[nodiscard]] bool worth_announcing(RouterId neighbor, const Router& router) const {
    return !mean_residence_ || *mean_residence_ >= router.link_use(neighbor).delay;
  }

  void record_residence(ObjectId object, bool held, Time now) {
    if (held) {
      stored_at_[object] = now;
    } else if (const auto stored = stored_at_.find(object); stored != stored_at_.end()) {
      const Time residence = now - stored->second;
      mean_residence_ = mean_residence_ ? *mean_residence_ + (residence - *mean_residence_) / 16 : residence;
      stored_at_.erase(stored);
    }
  }

  void announce(Type type, const std::vector<ObjectId>& objects, Router& router) const {
    for (const RouterId neighbor : router.neighbors()) {
      if (!kProtocol.runs_at(neighbor, router)) continue;
      std::vector<ObjectId> wanted;
      if (type == kEvicted || worth_announcing(neighbor, router)) wanted = objects;
      std::erase_if(wanted,
                    [&](ObjectId object) { return !leads_through(neighbor, router.id(), object, router); });
      if (wanted.empty() && type != kList) continue;
      Packet message = kProtocol.message(type);
      append_payload(message, wanted);
      Protocol::send_to_neighbor(message, neighbor, router);
    }
  }

  void send_lists(Router& router) { announce(kList, cache_->contents(), router); }

  void set_holder(ObjectId object, RouterId neighbor, bool held) {
    const bool was_spare = is_spare(object);
    std::vector<RouterId>& holders = holders_[object];
    std::erase(holders, neighbor);
    if (held) holders.insert(std::lower_bound(holders.begin(), holders.end(), neighbor), neighbor);
    if (holders.empty()) holders_.erase(object);
    if (holds(object)) spares_ += static_cast<int>(is_spare(object)) - static_cast<int>(was_spare);
  }

  void forget(RouterId neighbor) {
    std::vector<ObjectId> objects;
    for (const auto& [object, holders] : holders_) objects.push_back(object);
    for (const ObjectId object : objects) set_holder(object, neighbor, false);
  }

  void steer(Packet& request, Router& router) {
    const auto found = holders_.find(request.object);
    if (found == holders_.end() || !Detour::is_free(request)) return;
    std::uint64_t seen = 0;
    for (const RouterId next : router.next_hops(router.id(), request.destination)) {
      if (std::binary_search(found->second.begin(), found->second.end(), next) &&
          router.random().below(++seen) == 0)
        request.next_hop = next;
    }
  }

  bool may_store(const Packet& response, Router& router) override {
    const RouterId previous = response.previous_hop;
    const bool just_seen = previous != kNoRouter && response.field(kHeldBy, -1) == previous &&
                           leads_through(router.id(), previous, response.object, router);
    return holds(response.object) || !(just_seen || is_spare(response.object));
  }

  void on_change(ObjectId object, bool held, Router& router) override {
    if (is_spare(object)) spares_ += held ? 1 : -1;
    if (skip_stale_) record_residence(object, held, router.now());
    announce(held ? kStored : kEvicted, {object}, router);
  }

  [[nodiscard]] bool has_spares() const override { return spares_ > 0; }
  [[nodiscard]] bool is_spare(ObjectId object) const override { return holders_.contains(object); }

  Time refresh_;
  bool skip_stale_;
  ContentStore* cache_ = nullptr;
  /// The next hops that hold each object, in rising order.
  IdMap<ObjectId, std::vector<RouterId>> holders_;
  std::map<RouterId, Time> last_message_;
  /// How many of those objects are cached here too.
  std::int64_t spares_ = 0;
  IdMap<ObjectId, Time> stored_at_;
  /// A moving average of how long the evicted objects were cached.
  std::optional<Time> mean_residence_;
};

}  // namespace

LITEBED_HANDLER(Coordinated, "coordinated",
                "Each router learns what its next hops have cached. It forwards a request to a next hop that "
                "has the object, does not store objects that a next hop has, and evicts such objects first.",
                LITEBED_ROSENSWEIG ", 5.5.1")

}  // namespace litebed::handlers
