#pragma once

#include "handlers/replacement/slot_list.hpp"

namespace litebed::handlers {

/// The base of the policies that evict by random sampling. It keeps the occupied slots unordered, and draws
/// one uniformly in constant time.
class SampledPolicy : public ReplacementPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) override {
    entry_of(positions_, slot) = static_cast<std::uint32_t>(occupied_.size());
    occupied_.push_back(slot);
  }

  void on_erase(Slot slot, Router& /*router*/) final {
    positions_[occupied_.back()] = positions_[slot];
    occupied_[positions_[slot]] = occupied_.back();
    occupied_.pop_back();
  }

  bool transfer(State& state) override {
    state(occupied_, positions_);
    return true;
  }

 protected:
  [[nodiscard]] const std::vector<Slot>& occupied() const { return occupied_; }
  [[nodiscard]] Slot draw(Router& router) const { return occupied_[router.random().below(occupied_.size())]; }

 private:
  std::vector<Slot> occupied_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace litebed::handlers
