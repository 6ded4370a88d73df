#include "handlers/replacement/slot_list.hpp"

namespace litebed::handlers {
namespace {

class RandomReplacement final : public ReplacementPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) override {
    entry_of(positions_, slot) = static_cast<std::uint32_t>(occupied_.size());
    occupied_.push_back(slot);
  }

  Slot evict(Router& router) override {
    const Slot slot = occupied_[router.random().below(occupied_.size())];
    on_erase(slot, router);
    return slot;
  }

  void on_erase(Slot slot, Router& /*router*/) override {
    positions_[occupied_.back()] = positions_[slot];
    occupied_[positions_[slot]] = occupied_.back();
    occupied_.pop_back();
  }

  Slot first_to_leave(const Eligible& eligible, Router& router) override {
    Slot chosen = kNoSlot;
    std::uint64_t seen = 0;
    for (const Slot slot : occupied_) {
      if (eligible(slot) && router.random().below(++seen) == 0) chosen = slot;
    }
    return chosen;
  }

  bool transfer(State& state) override {
    state(occupied_, positions_);
    return true;
  }

 private:
  std::vector<Slot> occupied_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(RandomReplacement, "random", "Evicts any of the objects, with equal chances.")

}  // namespace litebed::handlers
