#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

/// Time to live: each object expires a fixed time after it was stored.
///
/// 1. A new object joins the end of a list, with its expiry time. With `renew`, each use does that again.
/// 2. One timer fires when the first object of the list is due, and erases all that have expired.
/// 3. If there is a capacity and the cache is full, the victim is the object that would expire next.
///
/// All objects have the same lifetime, so the list is always in order of expiry.
class Ttl final : public ListPolicy {
 public:
  explicit Ttl(const Params& params)
      : lifetime_(params.require<Time>("ttl", "the time to live: how long an object stays cached")),
        renew_(params.get("renew", false, "whether each use restarts that time")) {
    if (lifetime_ == Time::zero()) params.refuse("ttl", "a time above 0");
  }

  [[nodiscard]] bool needs_capacity() const override { return false; }

  void on_insert(Slot slot, ObjectId /*object*/, Router& router) override { start_lifetime(slot, router); }

  void on_use(Slot slot, Router& router) override {
    if (!renew_) return;
    order_.remove(slot);
    start_lifetime(slot, router);
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) override {
    while (order_.oldest() != kNoSlot && expiry_[order_.oldest()] <= router.now())
      cache().erase(cache().object_in(order_.oldest()), router);
    timer_set_ = order_.oldest() != kNoSlot;
    if (timer_set_) router.set_timer(expiry_[order_.oldest()] - router.now());
  }

  bool transfer(State& state) override {
    state(order_, expiry_, timer_set_);
    return true;
  }

 private:
  void start_lifetime(Slot slot, Router& router) {
    order_.push_newest(slot);
    entry_of(expiry_, slot) = router.now() + lifetime_;
    if (!timer_set_) router.set_timer(lifetime_);
    timer_set_ = true;
  }

  Time lifetime_;
  bool renew_;
  std::vector<Time> expiry_;
  bool timer_set_ = false;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Ttl, "ttl",
                           "Removes each object after a fixed time. The capacity is optional; a full cache "
                           "evicts the object that would expire next.")

}  // namespace litebed::handlers
