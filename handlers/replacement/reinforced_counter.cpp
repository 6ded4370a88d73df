#include "handlers/id_map.hpp"
#include "handlers/papers.hpp"
#include "handlers/replacement/ranked_policy.hpp"

namespace litebed::handlers {
namespace {

/// Reinforced counters: an object is cached while requests for it outpace a timer.
///
/// 1. Each request adds one to its object's counter, unless the request is part of a search.
/// 2. A timer subtracts one at exponential intervals, `decay_rate` times a second on average, until the
///    counter is 0.
/// 3. A passing object is stored if its counter is above `threshold`, and is erased when the counter falls to
///    that.
/// 4. If there is a capacity and the cache is full, a new object evicts the one with the lowest counter,
///    provided that its own is higher.
///
/// A counter has at most one timer, whose tag is its object.
/// Source: G. Domingues et al., "Search and Placement in Tiered Cache Networks", 3.3.
class ReinforcedCounter final : public RankedPolicy {
 public:
  explicit ReinforcedCounter(const Params& params)
      : threshold_(
            params.get<std::uint32_t>("threshold", 0, "an object is cached while its counter is above this")),
        decay_rate_(params.require<PerObject<double>>(
            "decay_rate",
            "how many times a second a counter is decremented, at exponential intervals; 0 for never")) {
    if (decay_rate_.least() < 0) params.refuse("decay_rate", "a rate that is not negative");
  }

  [[nodiscard]] bool needs_capacity() const override { return false; }

  bool on_offer(ObjectId object, Router& router) override {
    const auto found = counters_.find(object);
    if (found == counters_.end() || found->second <= threshold_) return false;
    if (!needs_eviction(object, router)) return true;
    router.count("reinforced_counter.overflows");
    return found->second > lowest_rank();
  }

  void on_insert(Slot slot, ObjectId object, Router& router) override {
    double& counter = counter_of(object, router);
    counter = std::max(counter, threshold_ + 1);  // an initial object has had no request
    add(slot, counter);
    router.count("reinforced_counter.insertions");
  }

  void on_timer(std::uint64_t tag, Router& router) override {
    const auto object = static_cast<ObjectId>(tag);
    const double counter = --counters_[object];
    if (counter <= threshold_) cache().erase(object, router);
    update_rank(object, counter);
    if (counter > 0) return schedule_decrement(object, router);
    counters_.erase(object);
  }

  bool transfer(State& state) override {
    state(counters_);
    return RankedPolicy::transfer(state);
  }

 private:
  void on_request(const Packet& request, Router& router) override {
    if (!request.searching) update_rank(request.object, ++counter_of(request.object, router));
  }

  double& counter_of(ObjectId object, Router& router) {
    const auto [found, is_new] = counters_.try_emplace(object);
    if (is_new) schedule_decrement(object, router);
    return found.value();
  }

  void update_rank(ObjectId object, double counter) {
    if (const Slot slot = cache().slot_of(object); slot != kNoSlot) rerank(slot, counter);
  }

  void schedule_decrement(ObjectId object, Router& router) const {
    constexpr double kMaxSeconds = 1e9;
    if (decay_rate_[object] == 0) return;
    const double seconds = router.random().exponential(decay_rate_[object]);
    if (seconds < kMaxSeconds) router.set_timer(from_seconds(seconds), object);
  }

  double threshold_;
  PerObject<double> decay_rate_;
  IdMap<ObjectId, double> counters_;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    ReinforcedCounter, "reinforced_counter",
    "Each request increments its object's counter, and a timer decrements it. An object is cached while its "
    "counter is above a threshold. The capacity is an optional hard limit: in a full cache, an object with a "
    "higher counter evicts the one with the lowest.",
    LITEBED_DOMINGUES ", 3.3")

}  // namespace litebed::handlers
