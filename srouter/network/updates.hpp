#pragma once

#include <litebed/packet.hpp>
#include <litebed/random.hpp>

namespace litebed::srouter {

/// When objects change: each by a Poisson process of its own, which follows from the seed alone. Nothing is
/// stored, so every partition gets the same answers in any order.
///
/// Time is divided into cells that have one change on average, and each cell of each object has its own
/// random stream. A question therefore looks at few cells, however long its period.
class Updates {
 public:
  Updates() = default;
  /// `rate` is in changes of each object a second.
  Updates(double rate, std::uint64_t seed) : rate_(rate), seed_(seed) {}

  [[nodiscard]] bool any() const { return rate_ > 0; }

  /// Whether the object changes after `from`, and by `to`.
  [[nodiscard]] bool changes_between(ObjectId object, Time from, Time to) const {
    const double first = to_seconds(from) * rate_;
    const double last = to_seconds(to) * rate_;
    const std::uint64_t object_seed = Random(seed_, object, "object updates")();
    for (auto cell = static_cast<std::uint64_t>(first); static_cast<double>(cell) < last; ++cell) {
      Random random(object_seed, cell, "object updates");
      const auto start = static_cast<double>(cell);
      for (double offset = 0; (offset += random.exponential(1)) < 1;) {
        if (offset > first - start) return offset <= last - start;
      }
    }
    return false;
  }

 private:
  double rate_ = 0;
  std::uint64_t seed_ = 0;
};

}  // namespace litebed::srouter
