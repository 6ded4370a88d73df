#include "handlers/replacement/sampled_policy.hpp"

namespace litebed::handlers {
namespace {

/// An object's priority is its uses over its age, both since it was stored. Time counts this cache's
/// requests. Priorities change order as time passes, so no list can keep them, and the least of a sample
/// leaves.
class Hyperbolic final : public SampledPolicy {
 public:
  explicit Hyperbolic(const Params& params)
      : samples_(params.get<std::uint16_t>(
            "samples", 64,
            "how many objects are drawn for each eviction; a cache with no more compares all")) {
    if (samples_ == 0) params.refuse("samples", "at least 1");
  }

  void on_insert(Slot slot, ObjectId object, Router& router) override {
    SampledPolicy::on_insert(slot, object, router);
    entry_of(records_, slot) = {1, requests_};
  }

  void on_use(Slot slot, Router& /*router*/) override { ++records_[slot].uses; }

  Slot evict(Router& router) override {
    const bool compares_all = occupied().size() <= samples_;
    Slot victim = kNoSlot;
    for (std::size_t index = 0; index < std::min<std::size_t>(samples_, occupied().size()); ++index)
      victim = lesser_of(victim, compares_all ? occupied()[index] : draw(router));
    on_erase(victim, router);
    return victim;
  }

  Slot first_to_leave(const Eligible& eligible, Router& /*router*/) override {
    Slot victim = kNoSlot;
    for (const Slot slot : occupied()) {
      if (eligible(slot)) victim = lesser_of(victim, slot);
    }
    return victim;
  }

  bool transfer(State& state) override {
    state(records_, requests_);
    return SampledPolicy::transfer(state);
  }

 private:
  struct Record {
    std::uint64_t uses;
    std::uint64_t stored_at;
  };

  void on_request(const Packet& /*request*/, Router& /*router*/) override { ++requests_; }

  /// Of equals, the one stored first. `so_far` may be kNoSlot.
  [[nodiscard]] Slot lesser_of(Slot so_far, Slot other) const {
    if (so_far == kNoSlot) return other;
    // Both priorities times both ages, so that nothing is rounded.
    const auto rank = [this](const Record& own, const Record& compared) {
      return std::pair(__uint128_t{own.uses} * (requests_ - compared.stored_at), own.stored_at);
    };
    return rank(records_[other], records_[so_far]) < rank(records_[so_far], records_[other]) ? other : so_far;
  }

  std::uint16_t samples_;
  std::vector<Record> records_;
  std::uint64_t requests_ = 0;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    Hyperbolic, "hyperbolic",
    "Of a random sample, evicts the object with the fewest uses for the time that it has been held.",
    "A. Blankstein, S. Sen and M. Freedman, \"Hyperbolic Caching: Flexible Caching for Web Applications\"")

}  // namespace litebed::handlers
