#include <algorithm>

#include <litebed/cache.hpp>
#include <litebed/prefetch.hpp>

#include "handlers/cache/copy_ages.hpp"
#include "handlers/cache/pending_requests.hpp"
#include "handlers/cache/slot_index.hpp"

namespace litebed::handlers {
namespace {

/// The content store of a router. An admission policy, a replacement policy and any later handlers that
/// registered as a CacheGuide control what it stores.
///
/// 1. A request is looked up, unless a guide forbids that. A hit counts as a use of the object, and is
///    answered.
/// 2. A miss goes on down the chain. With `aggregate`, it may wait in PendingRequests instead.
/// 3. A response is offered to the admission policy, unless this cache served it or a guide forbids that.
/// 4. An admitted object that is already cached counts as a use. Otherwise the replacement policy may still
///    decline it.
/// 5. Objects are evicted until the new one fits: first those that a guide calls spare, then the policy's
///    victims.
///
/// A copy that is no longer fresh is a miss. It keeps its place, and the next response with its object renews
/// it.
///
/// The space in use never exceeds the capacity, and no object is stored twice.
class Cache final : public Handler, public ContentStore {
 public:
  explicit Cache(const Params& params)
      : replacement_(params.part<ReplacementPolicy>(
            "policy", "lru", "the replacement policy: which object is evicted when the cache is full")),
        admission_(params.part<AdmissionPolicy>(
            "admit", "all", "the admission policy: which of the passing objects are stored")) {
    const char* help =
        "a number of objects, a size in bytes, or a budget that is divided among all the entry's routers";
    capacity_ = replacement_->needs_capacity() ? params.require<Capacity>("capacity", help)
                                               : params.get("capacity", Capacity{UINT64_MAX, false}, help);
    initial_ =
        params.get("initial", ObjectList{}, "the objects that the cache holds at the start, newest first")
            .ids;
    const bool aggregate = params.get(
        "aggregate", false,
        "whether a request that misses waits for the response to an earlier request for the same object");
    const auto wait =
        params.find<Time>("aggregate_wait", "the longest such wait; by default half the clients' time-out");
    if (aggregate) pending_ = std::make_unique<PendingRequests>(wait);
    if (wait && (!aggregate || *wait == Time::zero()))
      params.refuse("aggregate_wait", "a time above 0, beside \"aggregate\": true");
    if (!capacity_.in_bytes && initial_.size() > capacity_.amount)
      params.refuse("initial", "no more objects than the capacity");
  }

  [[nodiscard]] Traits traits() const override {
    const Traits first = replacement_->traits();
    const Traits second = admission_->traits();
    return {.capacity = capacity_,
            .oracle = first.oracle || second.oracle,
            .foresees = first.foresees || second.foresees,
            .ranks_all_objects = first.ranks_all_objects || second.ranks_all_objects};
  }

  void on_start(Router& router) override {
    if (router.catalog().copies_age()) ages_ = std::make_unique<CopyAges>(router.catalog().freshness());
    Access::start(*replacement_, *this, router);
    Access::start(*admission_, *this, router);
    for (auto object = initial_.rbegin(); object != initial_.rend(); ++object) insert(*object, router);
    if (!std::all_of(initial_.begin(), initial_.end(), [this](ObjectId object) { return holds(object); })) {
      throw std::invalid_argument("its initial objects exceed its capacity");
    }
    initial_ = {};
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (!fast_path_) [[unlikely]] {
      return on_packet_with_hooks(packet, router);
    }
    if (packet.kind == PacketKind::request) return look_up(packet, router) ? Verdict::answer : Verdict::pass;
    if (packet.kind == PacketKind::response && !router.answered(packet)) offer(packet, router);
    return Verdict::pass;
  }

  void on_timer(std::uint64_t tag, Router& router) override {
    tag >= PendingRequests::kFirstTag ? pending_->on_timer(tag, router) : replacement_->on_timer(tag, router);
  }

  void report(Report& report, Router& router) override {
    replacement_->report(report, router);
    admission_->report(report, router);
    if (pending_ && pending_->timed_out())
      report.warn(
          "aggregated requests waited for a response that was late or lost, or that a search took another "
          "way back; that adds aggregate_wait to their latency");
  }

  [[nodiscard]] bool holds(ObjectId object) const override { return index_.find(object) != kNoSlot; }
  [[nodiscard]] std::vector<ObjectId> contents() const override { return index_.objects(); }
  [[nodiscard]] bool can_serve(ObjectId object, Time now) const override {
    const Slot slot = index_.find(object);
    return slot != kNoSlot && (!ages_ || ages_->is_fresh(slot, now));
  }
  [[nodiscard]] Capacity capacity() const override { return capacity_; }
  [[nodiscard]] std::uint64_t used() const override { return used_; }
  [[nodiscard]] Slot slot_of(ObjectId object) const override { return index_.find(object); }
  [[nodiscard]] ObjectId object_in(Slot slot) const override { return index_.object_in(slot); }

  [[nodiscard]] std::uint64_t room_for(ObjectId object, const Router& router) const override {
    return capacity_.in_bytes ? router.catalog().size(object).count : 1;
  }

  void insert(ObjectId object, Router& router) override {
    const std::uint64_t room = room_for(object, router);
    if (room <= capacity_.amount && !holds(object)) put(object, room, router.now(), router);
  }

  void erase(ObjectId object, Router& router) override {
    const Slot slot = index_.find(object);
    if (slot == kNoSlot) return;
    replacement_->on_erase(slot, router);
    free_slot(slot, router);
  }

  void follow(CacheGuide& guide) override {
    guides_.push_back(&guide);
    fast_path_ = false;
  }

  [[nodiscard]] Bytes memory(const Catalog& catalog, double responses) const override {
    constexpr std::uint64_t kBytesPerObject = 32;
    if (catalog.objects() == 0) return {};
    const std::uint64_t room = std::max<std::uint64_t>(1, capacity_.in_bytes ? catalog.size(0).count : 1);
    const CachePolicy::Load load{.fitting = std::min(capacity_.amount / room, catalog.objects()),
                                 .seen = std::min(static_cast<std::uint64_t>(responses), catalog.objects())};
    return {kBytesPerObject * load.held() + replacement_->memory(load).count +
            admission_->memory(load).count};
  }

  [[nodiscard]] bool prefetch_memory(ObjectId object, unsigned step) const override {
    if (step > 0) return replacement_->prefetch_memory(object, index_.prefetch_entry(object), step - 1);
    index_.prefetch_group(object);
    prefetch_bytes(replacement_.get());
    prefetch_bytes(admission_.get());
    return index_.is_large();
  }

  bool transfer(State& state) override {
    state(index_, used_);
    if (pending_) state(*pending_);
    if (ages_) state(*ages_);
    return replacement_->transfer(state) && admission_->transfer(state);
  }

 private:
  using Access = CachePolicy::Access;

  [[gnu::noinline]] Verdict on_packet_with_hooks(Packet& packet, Router& router) {
    if (packet.kind == PacketKind::request) return on_request_with_hooks(packet, router);
    if (!packet.is_answer()) return Verdict::pass;
    if (const Slot slot = ages_ && packet.kind == PacketKind::response ? index_.find(packet.object) : kNoSlot;
        slot != kNoSlot)
      ages_->renew(slot, std::min(packet.produced, router.now()));
    const auto allows = [&](CacheGuide* guide) { return guide->may_store(packet, router); };
    if (packet.kind == PacketKind::response && !router.answered(packet) &&
        std::all_of(guides_.begin(), guides_.end(), allows))
      offer(packet, router);
    if (pending_) pending_->on_answer(packet, router);
    return Verdict::pass;
  }

  Verdict on_request_with_hooks(Packet& request, Router& router) {
    for (CacheGuide* guide : guides_) {
      if (!guide->may_serve(request, router)) return Verdict::pass;
    }
    bool hooks_used = Access::tell_of_request(*replacement_, request, router);
    hooks_used |= Access::tell_of_request(*admission_, request, router);
    if (!(ages_ ? look_up_fresh(request, router) : look_up(request, router)))
      return pending_ ? pending_->on_miss(request, router) : Verdict::pass;
    for (CacheGuide* guide : guides_) guide->on_hit(request, router);
    hooks_used |= Access::tell_of_hit(*replacement_, request, router);
    hooks_used |= Access::tell_of_hit(*admission_, request, router);
    fast_path_ = !hooks_used && guides_.empty() && !pending_ && !ages_;
    return Verdict::answer;
  }

  bool look_up(const Packet& request, Router& router) {
    router.count_lookup(request);
    return use(request.object, router);
  }

  bool look_up_fresh(Packet& request, Router& router) {
    const Slot slot = index_.find(request.object);
    if (slot != kNoSlot && !ages_->is_fresh(slot, router.now())) {
      router.count_lookup(request);
      router.count("cache.expired");
      return false;
    }
    if (slot != kNoSlot) request.produced = ages_->produced(slot);
    return look_up(request, router);
  }

  bool use(ObjectId object, Router& router) {
    const Slot slot = index_.find(object);
    if (slot == kNoSlot) return false;
    replacement_->on_use(slot, router);
    return true;
  }

  void offer(Packet& response, Router& router) {
    if (capacity_.amount == 0) return;
    if (admission_->admit(response, router) && !use(response.object, router)) {
      const std::uint64_t room = room_for(response.object, router);
      if (room <= capacity_.amount && replacement_->on_offer(response.object, router))
        put(response.object, room, response.produced, router);
    }
    if (response.offers < UINT16_MAX) ++response.offers;
  }

  void put(ObjectId object, std::uint64_t room, Time produced, Router& router) {
    while (room > capacity_.amount - used_)
      free_slot(fast_path_ ? replacement_->evict(router) : spare_or_victim(router), router);
    used_ += room;
    const Slot slot = index_.insert(object);
    if (!fast_path_ && ages_) ages_->set(slot, std::min(produced, router.now()));
    replacement_->on_insert(slot, object, router);
    if (index_.is_large()) index_.prefetch_erasing(replacement_->likely_victims());
    if (!fast_path_) notify_guides(object, true, router);
  }

  [[gnu::noinline]] Slot spare_or_victim(Router& router) {
    for (const CacheGuide* guide : guides_) {
      if (!guide->has_spares()) continue;
      const Slot spare =
          replacement_->first_to_leave([&](Slot slot) { return guide->is_spare(object_in(slot)); }, router);
      if (spare == kNoSlot) continue;
      replacement_->on_erase(spare, router);
      return spare;
    }
    return replacement_->evict(router);
  }

  void free_slot(Slot slot, Router& router) {
    const ObjectId object = index_.erase(slot);
    used_ -= room_for(object, router);
    if (!fast_path_) notify_guides(object, false, router);
  }

  [[gnu::noinline]] void notify_guides(ObjectId object, bool held, Router& router) {
    for (CacheGuide* guide : guides_) guide->on_change(object, held, router);
  }

  /// Set at the first hit if there is no guide, no aggregation, no aging, and no policy that overrides
  /// on_request or on_hit. From then on those hooks are skipped.
  bool fast_path_ = false;
  Capacity capacity_;
  std::uint64_t used_ = 0;
  std::unique_ptr<ReplacementPolicy> replacement_;
  std::unique_ptr<AdmissionPolicy> admission_;
  SlotIndex index_;
  std::vector<CacheGuide*> guides_;
  std::unique_ptr<PendingRequests> pending_;
  /// Null unless Catalog::copies_age.
  std::unique_ptr<CopyAges> ages_;
  std::vector<ObjectId> initial_;
};

}  // namespace

LITEBED_HANDLER(
    Cache, "cache",
    "Answers requests for the objects that it holds, and stores some of the objects that pass in responses.")

}  // namespace litebed::handlers
