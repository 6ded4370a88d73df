#pragma once

#include <algorithm>
#include <cmath>

#include <litebed/network.hpp>
#include <litebed/random.hpp>

namespace litebed::handlers {

/// A Bloom filter: a compact set that may report an object that it does not contain, but never misses one. It
/// is a list of words: the number of hash functions, and then the bits. The hash functions depend on `owner`,
/// so that the false positives of different routers are independent.
namespace bloom {

inline constexpr std::size_t kWordBits = 32;

inline std::vector<std::uint32_t> make(const std::vector<ObjectId>& objects, double false_positives,
                                       RouterId owner) {
  const double bits_each = -std::log(false_positives) / (std::log(2) * std::log(2));
  const auto words =
      static_cast<std::size_t>(std::ceil(bits_each * static_cast<double>(objects.size()) / kWordBits));
  std::vector<std::uint32_t> filter(1 + words);
  filter[0] = static_cast<std::uint32_t>(std::max(1.0, std::round(bits_each * std::log(2))));
  for (const ObjectId object : objects) {
    Random hashes(owner, object, "bloom");
    for (std::uint32_t hash = 0; hash < filter[0]; ++hash) {
      const std::uint64_t bit = hashes.below(words * kWordBits);
      filter[1 + bit / kWordBits] |= 1U << bit % kWordBits;
    }
  }
  return filter;
}

inline bool contains(const std::vector<std::uint32_t>& filter, ObjectId object, RouterId owner) {
  if (filter.size() < 2) return false;
  Random hashes(owner, object, "bloom");
  for (std::uint32_t hash = 0; hash < filter[0]; ++hash) {
    const std::uint64_t bit = hashes.below((filter.size() - 1) * kWordBits);
    if ((filter[1 + bit / kWordBits] >> bit % kWordBits & 1U) == 0) return false;
  }
  return true;
}

}  // namespace bloom
}  // namespace litebed::handlers
