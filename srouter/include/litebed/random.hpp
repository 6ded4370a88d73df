#pragma once

#include <cstdint>

#include <litebed/name.hpp>

namespace litebed {

/// A stream of random numbers (SplitMix64), keyed by the run's seed, an owner and a purpose.
/// Prefer its own distributions to those of <random>, whose results differ between libraries.
class Random {
 public:
  using result_type = std::uint64_t;

  Random() = default;
  Random(std::uint64_t seed, std::uint64_t owner, Name purpose)
      : state_(mix(mix(mix(seed + kStep) + owner) + purpose.hash())) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() { return mix(state_ += kStep); }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>((*this)() >> 11) * 0x1p-53; }

  /// Uniform on 0 .. bound - 1.
  std::uint64_t below(std::uint64_t bound) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>((*this)()) * bound) >> 64);
  }

  bool chance(double probability) { return uniform() < probability; }

  /// Exponential, with mean 1 / rate.
  double exponential(double rate) { return -__builtin_log(1 - uniform()) / rate; }

 private:
  static constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15;

  static constexpr std::uint64_t mix(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t state_ = 0;
};

}  // namespace litebed
