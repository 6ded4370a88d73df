#pragma once

#include <cstddef>
#include <cstdint>

namespace litebed {

/// A hash for tables whose keys are ids.
///
/// std::hash of an integer is the integer itself. Ids often share their low bits, as do the objects of one
/// origin and the timers of different routers, and a table with open addressing then grows without bound.
struct IdHash {
  constexpr std::size_t operator()(std::uint64_t id) const {
    const __uint128_t product = static_cast<__uint128_t>(id) * 0x9e3779b97f4a7c15;
    const auto folded = static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product);
    return folded ^ (folded >> 32);
  }
};

}  // namespace litebed
