// The `cache` handler as others see it: its two policies, and the handlers that guide it.
#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include <litebed/handler.hpp>

namespace litebed {

/// Where a cache keeps an object. Slots count from 0 and are reused, so a policy can index a vector.
using Slot = std::uint32_t;
inline constexpr Slot kNoSlot = UINT32_MAX;

/// Lets a handler later in the chain control a cache's lookups, admission and eviction. These calls are made
/// on behalf of the cache, so they may send and count, but must not set timers.
class CacheGuide {
 public:
  virtual ~CacheGuide() = default;

  /// False lets the request pass without a lookup.
  virtual bool may_serve(const Packet& /*request*/, Router& /*router*/) { return true; }
  virtual void on_hit(Packet& /*request*/, Router& /*router*/) {}
  /// False lets the response pass without asking the admission policy.
  virtual bool may_store(const Packet& /*response*/, Router& /*router*/) { return true; }
  /// The object has been stored (`held`), or has left the cache.
  virtual void on_change(ObjectId /*object*/, bool /*held*/, Router& /*router*/) {}
  /// Spare objects are those that the guide wants evicted first, such as copies that a neighbor has too. They
  /// are evicted before all others, in the replacement policy's order.
  [[nodiscard]] virtual bool has_spares() const { return false; }
  [[nodiscard]] virtual bool is_spare(ObjectId /*object*/) const { return false; }
};

/// A cache, as its policies and other handlers see it. used() never exceeds the capacity.
class ContentStore : public ObjectStore {
 public:
  [[nodiscard]] virtual Capacity capacity() const = 0;
  /// The space in use, and the space that an object takes, in the capacity's unit: objects or bytes.
  [[nodiscard]] virtual std::uint64_t used() const = 0;
  [[nodiscard]] virtual std::uint64_t room_for(ObjectId object, const Router& router) const = 0;
  /// kNoSlot if it is not held.
  [[nodiscard]] virtual Slot slot_of(ObjectId object) const = 0;
  [[nodiscard]] virtual ObjectId object_in(Slot slot) const = 0;

  /// For the cache's own policies. Neither consults the admission policy, on_offer or a guide.
  virtual void insert(ObjectId object, Router& router) = 0;
  virtual void erase(ObjectId object, Router& router) = 0;

  /// Registers a guide. A handler calls this in its on_start.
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

/// The base of replacement and admission policies. The private hooks are meant to be overridden. A cache
/// stops calling a hook once it finds that the policy has not overridden it, so unused hooks cost nothing.
class CachePolicy : public Part {
 public:
  /// Called before anything is stored.
  virtual void on_start(Router& /*router*/) {}

  /// Called when the run has ended. Its figures are among the handlers'.
  virtual void report(Report& /*report*/, Router& /*router*/) {}

  /// The objects that a cache has room for, and the different ones that may pass it.
  struct Load {
    std::uint64_t fitting;
    std::uint64_t seen;

    [[nodiscard]] std::uint64_t held() const { return std::min(fitting, seen); }
  };
  /// Roughly what it needs beyond a list of the objects that are held; see Handler::memory.
  [[nodiscard]] virtual Bytes memory(Load /*load*/) const { return {}; }

  /// The cache's own access. A policy has no use for it.
  struct Access;

 protected:
  /// The policy's cache. Valid from on_start on.
  [[nodiscard]] ContentStore& cache() const { return *cache_; }

 private:
  /// Called for every request, before its lookup.
  virtual void on_request(const Packet& /*request*/, Router& /*router*/) { wants_requests_ = false; }
  /// The cache has found the request's object, and is about to answer.
  virtual void on_hit(const Packet& /*request*/, Router& /*router*/) { wants_hits_ = false; }

  ContentStore* cache_ = nullptr;
  bool wants_requests_ = true;
  bool wants_hits_ = true;
};

/// Decides which object leaves a full cache.
class ReplacementPolicy : public CachePolicy {
 public:
  static constexpr const char* kKind = "replacement policy";

  /// Called for an admitted object that fits and is not in the cache, before anything is evicted for it.
  /// False declines it.
  virtual bool on_offer(ObjectId /*object*/, Router& /*router*/) { return true; }
  virtual void on_insert(Slot slot, ObjectId object, Router& router) = 0;
  /// The object was requested, or stored again.
  virtual void on_use(Slot /*slot*/, Router& /*router*/) {}
  /// Picks the victim: returns an occupied slot, and removes it from the policy's own state.
  virtual Slot evict(Router& router) = 0;
  /// Tags from 2^63 on are the cache's own.
  virtual void on_timer(std::uint64_t /*tag*/, Router& /*router*/) {}

  /// Something else, such as move_copy_down, removes the object. Remove the slot from the policy's own state.
  virtual void on_erase(Slot /*slot*/, Router& /*router*/) {
    throw std::logic_error("its replacement policy has no on_erase, so it cannot give up a given object");
  }
  /// Of the occupied slots that are `eligible`, the one that would leave first, or kNoSlot. The policy keeps
  /// it for now. Only strategies with spare objects ask, such as coordinated.
  virtual Slot first_to_leave(const std::function<bool(Slot)>& /*eligible*/, Router& /*router*/) {
    throw std::logic_error(
        "its replacement policy has no first_to_leave, so it cannot evict spare objects first");
  }

  /// Whether the job has to state a capacity. A policy that drops objects by itself can do without.
  [[nodiscard]] virtual bool needs_capacity() const { return true; }
  /// For large caches; see Handler::prefetch_memory. The object is probably in `slot`, which may be kNoSlot.
  [[nodiscard]] virtual bool prefetch_memory(ObjectId /*object*/, Slot /*slot*/, unsigned /*step*/) const {
    return false;
  }
  /// For large caches: a guess at the next two victims, so that their memory can be loaded early. Either may
  /// be kNoSlot.
  [[nodiscard]] virtual std::array<Slot, 2> likely_victims() const { return {kNoSlot, kNoSlot}; }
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
  /// Both return whether the policy wants further calls.
  static bool tell_of_request(CachePolicy& policy, const Packet& request, Router& router) {
    if (policy.wants_requests_) policy.on_request(request, router);
    return policy.wants_requests_;
  }
  static bool tell_of_hit(CachePolicy& policy, const Packet& request, Router& router) {
    if (policy.wants_hits_) policy.on_hit(request, router);
    return policy.wants_hits_;
  }
};

}  // namespace litebed

#define LITEBED_REPLACEMENT_POLICY(Class, ...) LITEBED_PART(::litebed::ReplacementPolicy, Class, __VA_ARGS__)
#define LITEBED_ADMISSION_POLICY(Class, ...) LITEBED_PART(::litebed::AdmissionPolicy, Class, __VA_ARGS__)
