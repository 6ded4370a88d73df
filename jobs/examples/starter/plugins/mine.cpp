// A replacement policy of your own. litebed compiles this file when it has changed.
//
// Objects leave in the order in which they came, but each use earns an object another round.
#include <vector>

#include <litebed/cache.hpp>

class Mine final : public litebed::ReplacementPolicy {
 public:
  // Every key that you ask for here can be set in job.json. Any other is reported as a mistake.
  explicit Mine(const litebed::Params& params)
      : most_chances_(params.get("chances", 1, "how many rounds an object can save up")) {
    if (most_chances_ < 0) params.refuse("chances", "a number from 0 up");
  }

  // The cache has stored an object. Slots count from 0 and are reused, so they can index a vector.
  void on_insert(litebed::Slot slot, litebed::ObjectId /*object*/, litebed::Router& /*router*/) override {
    if (slot >= chances_.size()) chances_.resize(slot + 1);
    chances_[slot] = 0;
  }

  // A hit.
  void on_use(litebed::Slot slot, litebed::Router& /*router*/) override {
    if (chances_[slot] < most_chances_) ++chances_[slot];
  }

  // The cache is full: name the slot to empty. `router` has random(), count(), log() and the network.
  litebed::Slot evict(litebed::Router& router) override {
    for (;;) {
      const litebed::Slot slot = hand_;
      hand_ = (hand_ + 1) % static_cast<litebed::Slot>(chances_.size());
      if (chances_[slot] == kEmpty) continue;
      if (chances_[slot]-- == 0) return slot;
      router.count("mine.spared");  // it shows up in the results
    }
  }

  // With this, the router can move to another host during a run.
  bool transfer(litebed::State& state) override {
    state(chances_, hand_);
    return true;
  }

 private:
  static constexpr int kEmpty = -1;

  int most_chances_;
  std::vector<int> chances_;  // by slot
  litebed::Slot hand_ = 0;
};

// The name that job.json knows it by.
LITEBED_REPLACEMENT_POLICY(Mine, "mine", "FIFO in which a use earns another round.")
