#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

class Lru final : public ListPolicy {
 public:
  void on_use(Slot slot, Router& /*router*/) override {
    order_.remove(slot);
    order_.push_newest(slot);
  }
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Lru, "lru", "Evicts the object that was used longest ago.")

}  // namespace litebed::handlers
