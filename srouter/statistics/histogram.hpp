#pragma once

#include <bit>
#include <optional>

#include <litebed/state.hpp>
#include <litebed/units.hpp>

namespace litebed::srouter {

/// A distribution of times in bounded memory. A quantile is a value that occurred, and is at most 0.1%
/// above the true one. Merging gives the same result in any order.
class Histogram {
 public:
  void add(Time time) {
    const auto value = static_cast<std::uint64_t>(time.count());
    const int shift = static_cast<int>(std::bit_width(value | kBins)) - kBits - 1;
    const std::size_t octave = value < kBins ? 0 : static_cast<std::size_t>(shift) + 1;
    std::vector<Bin>& bins = octaves_[octave];
    if (bins.empty()) bins.resize(kBins);
    Bin& bin = bins[(value >> shift) % kBins];
    ++bin.count;
    bin.largest = std::max(bin.largest, time);
  }

  void merge(const Histogram& other);
  [[nodiscard]] std::uint64_t count() const;
  /// By nearest rank: quantile(1) is the largest value.
  [[nodiscard]] std::optional<Time> quantile(double share) const;

  void transfer(State& state) { state(octaves_); }

 private:
  static constexpr int kBits = 10;
  static constexpr std::uint64_t kBins = 1 << kBits;

  struct Bin {
    std::uint64_t count = 0;
    Time largest{};
  };

  std::vector<std::vector<Bin>> octaves_{64};
};

}  // namespace litebed::srouter
