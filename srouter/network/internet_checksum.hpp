#pragma once

#include <cstdint>
#include <span>

namespace litebed::srouter {

/// Appends the lowest `width` bytes of `value`, of at most 8, in network order.
template <class Octets>
void put_big_endian(Octets& bytes, std::uint64_t value, int width) {
  while (width-- > 0) bytes.push_back(static_cast<typename Octets::value_type>(value >> (8 * width)));
}

/// Computes the checksum of RFC 1071 over `bytes`, and writes it into the two at `offset`.
inline void write_internet_checksum(std::span<std::byte> bytes, std::size_t offset) {
  bytes[offset] = bytes[offset + 1] = {};
  std::uint32_t sum = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at)
    sum += std::to_integer<std::uint32_t>(bytes[at]) << (at % 2 == 0 ? 8 : 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >> 16);
  bytes[offset] = static_cast<std::byte>(~sum >> 8);
  bytes[offset + 1] = static_cast<std::byte>(~sum);
}

}  // namespace litebed::srouter
