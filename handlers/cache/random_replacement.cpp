// random: evicts any of the objects, with equal chances.
#include <litebed/cache.hpp>

namespace litebed::handlers {
namespace {

class RandomReplacement final : public ReplacementPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) override { occupied_.push_back(slot); }

  Slot evict(Router& router) override {
    std::swap(occupied_[router.random().below(occupied_.size())], occupied_.back());
    const Slot slot = occupied_.back();
    occupied_.pop_back();
    return slot;
  }

  bool transfer(State& state) override {
    state(occupied_);
    return true;
  }

 private:
  std::vector<Slot> occupied_;
};

LITEBED_REPLACEMENT_POLICY(RandomReplacement, "random")

}  // namespace
}  // namespace litebed::handlers
