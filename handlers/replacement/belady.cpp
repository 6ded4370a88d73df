#include "handlers/id_map.hpp"
#include "handlers/replacement/ranked_policy.hpp"

namespace litebed::handlers {
namespace {

/// Belady's optimal policy, which knows all future requests of its router's client.
///
/// 1. At the start, it finds for each request the position of the next request for the same object.
/// 2. A cached object's rank is minus the position of its next request, and is updated as requests pass.
/// 3. The victim is the object with the lowest rank: the one needed latest, or never.
/// 4. With `bypass`, a full cache declines a new object unless it is needed sooner than that victim.
///
/// A request from any other router fails the run.
/// Source: L. Belady, "A Study of Replacement Algorithms for a Virtual-Storage Computer".
class Belady final : public RankedPolicy {
 public:
  explicit Belady(const Params& params)
      : bypass_(params.get(
            "bypass", true,
            "whether a new object is not stored if it is needed later than all the cached ones")) {}

  [[nodiscard]] Traits traits() const override { return {.foresees = true}; }

  void on_start(Router& router) override {
    future_ = router.future_requests();
    next_after_.resize(future_.size());
    for (std::size_t position = future_.size(); position-- > 0;) {
      next_after_[position] = next_request(future_[position].object);
      next_[future_[position].object] = position;
    }
  }

  bool on_offer(ObjectId object, Router& router) override {
    return !bypass_ || !needs_eviction(object, router) || rank_of(object) > lowest_rank();
  }
  void on_insert(Slot slot, ObjectId object, Router& /*router*/) override { add(slot, rank_of(object)); }

  bool transfer(State& state) override {
    state(next_, passed_);
    return RankedPolicy::transfer(state);
  }

 private:
  void on_request(const Packet& request, Router& router) override {
    if (request.source != router.id())
      throw std::runtime_error("belady met a request from another router, which it could not foresee");
    // Advance by request id, since requests are skipped while the router is down, and retries repeat an id.
    for (; passed_ < future_.size() && future_[passed_].id <= request.request_id(); ++passed_) {
      const ObjectId object = future_[passed_].object;
      next_[object] = next_after_[passed_];
      if (const Slot slot = cache().slot_of(object); slot != kNoSlot) rerank(slot, rank_of(object));
    }
  }

  [[nodiscard]] std::size_t next_request(ObjectId object) const {
    const auto found = next_.find(object);
    return found == next_.end() ? future_.size() : found->second;
  }

  [[nodiscard]] double rank_of(ObjectId object) const { return -static_cast<double>(next_request(object)); }

  bool bypass_;
  std::span<const FutureRequest> future_;
  /// For each request, the position of the next one for its object.
  std::vector<std::size_t> next_after_;
  IdMap<ObjectId, std::size_t> next_;
  std::size_t passed_ = 0;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Belady, "belady",
                           "Evicts the object whose next request is farthest in the future. No policy has "
                           "more hits, if objects are of equal size and downloads take no time.",
                           "L. Belady, \"A Study of Replacement Algorithms for a Virtual-Storage Computer\"")

}  // namespace litebed::handlers
