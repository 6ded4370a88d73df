// The `cache` handler as others see it: its two policies, and the handlers that guide it.
#pragma once

#include <functional>

#include <litebed/handler.hpp>

namespace litebed {

/// Where a cache keeps an object. Slots count from 0 and are reused, so a policy can index a vector.
using Slot = std::uint32_t;
inline constexpr Slot kNoSlot = UINT32_MAX;

/// A later handler's say in what a cache does. The cache is the running part during these calls, so they may
/// send and count, but must not set timers.
class CacheGuide {
 public:
  virtual ~CacheGuide() = default;

  /// If not, the request passes without a lookup.
  virtual bool may_serve(const Packet& /*request*/, Router& /*router*/) { return true; }
  virtual void on_hit(Packet& /*request*/, Router& /*router*/) {}
  /// If not, the response passes without being offered.
  virtual bool may_store(const Packet& /*response*/, Router& /*router*/) { return true; }
  /// The object has come, or gone.
  virtual void on_change(ObjectId /*object*/, bool /*held*/, Router& /*router*/) {}
  /// Spare objects are evicted before all others, in the replacement policy's order.
  [[nodiscard]] virtual bool has_spares() const { return false; }
  [[nodiscard]] virtual bool is_spare(ObjectId /*object*/) const { return false; }
};

class ContentStore : public ObjectStore {
 public:
  [[nodiscard]] virtual Capacity capacity() const = 0;
  /// These two are in the capacity's unit.
  [[nodiscard]] virtual std::uint64_t used() const = 0;
  [[nodiscard]] virtual std::uint64_t room_for(ObjectId object, const Router& router) const = 0;
  /// kNoSlot if it is not held.
  [[nodiscard]] virtual Slot slot_of(ObjectId object) const = 0;
  [[nodiscard]] virtual ObjectId object_in(Slot slot) const = 0;

  /// For the cache's own policies. Neither asks a policy or a guide for consent.
  virtual void insert(ObjectId object, Router& router) = 0;
  virtual void erase(ObjectId object, Router& router) = 0;

  /// For a handler, in its on_start.
  virtual void follow(CacheGuide& guide) = 0;
};

/// The caches of the running handler's router, in the order of the chain.
inline std::vector<ContentStore*> caches_of(Router& router) {
  std::vector<ContentStore*> caches;
  for (std::size_t position = 0; position < router.chain_length(); ++position) {
    if (auto* cache = dynamic_cast<ContentStore*>(&router.handler(position))) caches.push_back(cache);
  }
  return caches;
}

/// What the two policies have in common. Their private hooks are there to be overridden; a cache stops
/// calling one once the default has answered, so that a simple policy pays for none.
class CachePolicy : public Part {
 public:
  /// Called before anything is stored.
  virtual void on_start(Router& /*router*/) {}

  /// Called when the run has ended. Its figures are among the handlers'.
  virtual void report(Report& /*report*/, Router& /*router*/) {}

  /// The cache's own access. A policy has no use for it.
  struct Access;

 protected:
  /// From on_start on.
  [[nodiscard]] ContentStore& cache() const { return *cache_; }

 private:
  /// Every request that is about to be looked up.
  virtual void on_request(const Packet& /*request*/, Router& /*router*/) { heeds_requests_ = false; }
  /// The cache has found the request's object, and is about to answer.
  virtual void on_hit(const Packet& /*request*/, Router& /*router*/) { heeds_hits_ = false; }

  ContentStore* cache_ = nullptr;
  bool heeds_requests_ = true;
  bool heeds_hits_ = true;
};

/// Decides which object leaves a full cache.
class ReplacementPolicy : public CachePolicy {
 public:
  static constexpr const char* kKind = "replacement policy";

  /// An admitted object fits and is not held. Called before anything is evicted for it; false declines it.
  virtual bool on_offer(ObjectId /*object*/, Router& /*router*/) { return true; }
  virtual void on_insert(Slot slot, ObjectId object, Router& router) = 0;
  /// The object was requested, or stored again.
  virtual void on_use(Slot /*slot*/, Router& /*router*/) {}
  /// Picks an occupied slot and forgets it.
  virtual Slot evict(Router& router) = 0;
  /// Tags from 2^63 on are the cache's own.
  virtual void on_timer(std::uint64_t /*tag*/, Router& /*router*/) {}

  /// The object leaves for another's reasons, such as move_copy_down. Forget the slot.
  virtual void on_erase(Slot /*slot*/, Router& /*router*/) {
    throw std::logic_error("its replacement policy has no on_erase, so it cannot give up a given object");
  }
  /// Of the occupied slots that are `eligible`, the one that would leave first, or kNoSlot. It is not
  /// forgotten yet. Only strategies with spare objects ask, such as coordinated.
  virtual Slot first_to_leave(const std::function<bool(Slot)>& /*eligible*/, Router& /*router*/) {
    throw std::logic_error(
        "its replacement policy has no first_to_leave, so it cannot evict spare objects first");
  }

  /// Whether the job has to state a capacity. A policy that drops objects by itself can do without.
  [[nodiscard]] virtual bool needs_capacity() const { return true; }
};

/// Decides whether a cache keeps a passing response.
class AdmissionPolicy : public CachePolicy {
 public:
  static constexpr const char* kKind = "admission policy";

  virtual bool admit(Packet& response, Router& router) = 0;
};

struct CachePolicy::Access {
  static void start(CachePolicy& policy, ContentStore& cache, Router& router) {
    policy.cache_ = &cache;
    policy.on_start(router);
  }
  /// Both return whether the policy wants to hear of more.
  static bool tell_of_request(CachePolicy& policy, const Packet& request, Router& router) {
    if (policy.heeds_requests_) policy.on_request(request, router);
    return policy.heeds_requests_;
  }
  static bool tell_of_hit(CachePolicy& policy, const Packet& request, Router& router) {
    if (policy.heeds_hits_) policy.on_hit(request, router);
    return policy.heeds_hits_;
  }
};

}  // namespace litebed

#define LITEBED_REPLACEMENT_POLICY(Class, ...) LITEBED_PART(::litebed::ReplacementPolicy, Class, __VA_ARGS__)
#define LITEBED_ADMISSION_POLICY(Class, ...) LITEBED_PART(::litebed::AdmissionPolicy, Class, __VA_ARGS__)
