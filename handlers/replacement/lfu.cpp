#include "handlers/replacement/ranked_policy.hpp"

namespace litebed::handlers {
namespace {

/// Least frequently used (LFU), and its variants LFU-DA and GDSF.
///
/// 1. A new object has one use, and each use adds one. The count is forgotten when the object is evicted.
/// 2. On each insertion or use, the object's rank becomes the cache's age plus its uses. With `by_size`, the
///    uses are divided by the space that it takes.
/// 3. The victim is the object with the lowest rank. Ties go to the least recently used.
/// 4. With `ages`, the victim's rank becomes the cache's age, so objects that are no longer used fall behind.
///    Otherwise the age stays 0.
class FrequencyPolicy : public RankedPolicy {
 public:
  FrequencyPolicy(bool ages, bool by_size) : ages_(ages), by_size_(by_size) {}

  void on_insert(Slot slot, ObjectId object, Router& router) final {
    const std::uint64_t size = by_size_ ? std::max<std::uint64_t>(1, cache().room_for(object, router)) : 1;
    entry_of(records_, slot) = {1, static_cast<double>(size)};
    add(slot, rank_of(slot));
  }

  void on_use(Slot slot, Router& /*router*/) final {
    ++records_[slot].uses;
    rerank(slot, rank_of(slot));
  }

  Slot evict(Router& router) final {
    if (ages_) age_ = lowest_rank();
    return RankedPolicy::evict(router);
  }

  bool transfer(State& state) final {
    state(records_, age_);
    return RankedPolicy::transfer(state);
  }

 private:
  struct Record {
    double uses;
    double size;
  };

  [[nodiscard]] double rank_of(Slot slot) const { return age_ + records_[slot].uses / records_[slot].size; }

  bool ages_;
  bool by_size_;
  std::vector<Record> records_;
  double age_ = 0;
};

struct Lfu final : FrequencyPolicy {
  Lfu() : FrequencyPolicy(false, false) {}
};

/// LFU with dynamic aging.
/// Source: M. Arlitt et al., "Evaluating Content Management Techniques for Web Proxy Caches".
struct LfuDa final : FrequencyPolicy {
  LfuDa() : FrequencyPolicy(true, false) {}
};

/// Greedy-Dual-Size-Frequency.
/// Source: L. Cherkasova, "Improving WWW Proxies Performance with Greedy-Dual-Size-Frequency Caching Policy".
struct Gdsf final : FrequencyPolicy {
  Gdsf() : FrequencyPolicy(true, true) {}
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Lfu, "lfu",
                           "Least frequently used: evicts the object with the fewest uses since it was "
                           "stored. Ties go to the one used longest ago.")
LITEBED_REPLACEMENT_POLICY(
    LfuDa, "lfu_da",
    "LFU with dynamic aging: evicts the object with the lowest rank. Each use sets an object's rank to its "
    "number of uses plus the rank of the last evicted object.",
    "M. Arlitt et al., \"Evaluating Content Management Techniques for Web Proxy Caches\"")
LITEBED_REPLACEMENT_POLICY(
    Gdsf, "gdsf",
    "Like lfu_da, but the number of uses is divided by the space that the object takes: its size, or 1 if "
    "the capacity counts objects.",
    "L. Cherkasova, \"Improving WWW Proxies Performance with Greedy-Dual-Size-Frequency Caching Policy\"")

}  // namespace litebed::handlers
