// lru: evicts the object that was used longest ago.
// fifo: evicts the object that was stored longest ago.
#include "handlers/cache/slot_list.hpp"

namespace litebed::handlers {
namespace {

class Fifo : public ReplacementPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) final { order_.push_newest(slot); }
  Slot evict(Router& /*router*/) final { return order_.pop_oldest(); }

  bool transfer(State& state) final {
    state(order_);
    return true;
  }

 protected:
  SlotList order_;
};

class Lru final : public Fifo {
 public:
  void on_use(Slot slot, Router& /*router*/) override {
    order_.remove(slot);
    order_.push_newest(slot);
  }
};

LITEBED_REPLACEMENT_POLICY(Fifo, "fifo")
LITEBED_REPLACEMENT_POLICY(Lru, "lru")

}  // namespace
}  // namespace litebed::handlers
