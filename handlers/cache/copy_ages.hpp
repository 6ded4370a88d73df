#pragma once

#include <litebed/cache.hpp>

namespace litebed::handlers {

/// When the origin sent each of a cache's copies, by slot. A copy's age counts from then, so passing it from
/// cache to cache never makes it fresher.
class CopyAges {
 public:
  explicit CopyAges(Time freshness) : freshness_(freshness) {}

  [[nodiscard]] Time produced(Slot slot) const { return produced_[slot]; }
  [[nodiscard]] bool is_fresh(Slot slot, Time now) const { return now - produced_[slot] < freshness_; }

  void set(Slot slot, Time produced) {
    if (slot >= produced_.size()) produced_.resize(slot + 1);
    produced_[slot] = produced;
  }
  /// Another copy of the slot's object has come. The newer one is kept.
  void renew(Slot slot, Time produced) { produced_[slot] = std::max(produced_[slot], produced); }

  void transfer(State& state) { state(produced_); }

 private:
  Time freshness_;
  std::vector<Time> produced_;
};

}  // namespace litebed::handlers
