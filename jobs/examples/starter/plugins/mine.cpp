// Your own cache replacement policy: it decides which object a full cache evicts. litebed recompiles this
// file whenever it has changed.
//
// This one is FIFO with second chances, also known as CLOCK:
// 1. A new object has no chances. Each hit gives it one, up to a limit.
// 2. To evict, a pointer (the "hand") moves through the slots in a circle.
// 3. An object that has a chance left loses one and stays. The first object without one is evicted.
#include <vector>

#include <litebed/cache.hpp>

class Mine final : public litebed::ReplacementPolicy {
 public:
  // Each key that you read here can be set in job.json. litebed reports any other key as a mistake.
  explicit Mine(const litebed::Params& params)
      : most_chances_(params.get("chances", 1, "the most second chances that an object can have")) {
    if (most_chances_ < 0) params.refuse("chances", "a number from 0 up");
  }

  // Called when the cache has stored an object. A slot is the object's position in the cache. Slots count
  // from 0 and are reused, so they can index a vector.
  void on_insert(litebed::Slot slot, litebed::ObjectId /*object*/, litebed::Router& /*router*/) override {
    if (slot >= chances_.size()) chances_.resize(slot + 1);
    chances_[slot] = 0;
  }

  // Called on a cache hit.
  void on_use(litebed::Slot slot, litebed::Router& /*router*/) override {
    if (chances_[slot] < most_chances_) ++chances_[slot];
  }

  // Called when the cache is full: return the slot to empty. `router` offers random(), count(), log() and the
  // network's topology.
  litebed::Slot evict(litebed::Router& router) override {
    for (;;) {
      const litebed::Slot slot = hand_;
      hand_ = (hand_ + 1) % static_cast<litebed::Slot>(chances_.size());
      if (chances_[slot] == kEmpty) continue;
      if (chances_[slot]-- == 0) return slot;  // this leaves kEmpty in the slot
      router.count("mine.spared");             // this counter appears in the results
    }
  }

  // Optional: saves or restores the policy's state, so that the router can move to another host during a run.
  bool transfer(litebed::State& state) override {
    state(chances_, hand_);
    return true;
  }

 private:
  static constexpr int kEmpty = -1;

  int most_chances_;
  std::vector<int> chances_;  // indexed by slot
  litebed::Slot hand_ = 0;
};

// Registers the class under the name that job.json uses, with a summary for `litebed handlers`.
LITEBED_REPLACEMENT_POLICY(Mine, "mine", "FIFO in which each hit gives an object a second chance.")
