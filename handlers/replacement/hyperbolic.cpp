#include "handlers/replacement/sampled_policy.hpp"

namespace litebed::handlers {
namespace {

/// Hyperbolic caching.
///
/// 1. An object's priority is its uses divided by its age, both since it was stored. Age is counted in this
///    cache's requests.
/// 2. To evict, draw `samples` objects at random, or take all if there are no more than that.
/// 3. The victim is the one with the lowest priority. Ties go to the one stored first.
///
/// It samples because priorities change order as time passes, so that no sorted structure can hold them.
/// Source: A. Blankstein, S. Sen and M. Freedman, "Hyperbolic Caching: Flexible Caching for Web
/// Applications".
class Hyperbolic final : public SampledPolicy {
 public:
  explicit Hyperbolic(const Params& params)
      : samples_(params.get<std::uint16_t>(
            "samples", 64,
            "how many objects are sampled for each eviction; a cache with no more than this compares all")) {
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

  /// The slot with the lower priority; on a tie, the one stored first. `so_far` may be kNoSlot.
  [[nodiscard]] Slot lesser_of(Slot so_far, Slot other) const {
    if (so_far == kNoSlot) return other;
    // Cross-multiplied, so that the comparison is exact.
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
    "Takes a random sample of the cached objects, and evicts the one with the fewest uses per time spent in "
    "the cache.",
    "A. Blankstein, S. Sen and M. Freedman, \"Hyperbolic Caching: Flexible Caching for Web Applications\"")

}  // namespace litebed::handlers
