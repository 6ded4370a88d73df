#include "srouter/engine/ipv4.hpp"

#include <utility>

#include <litebed/network.hpp>

#include "srouter/network/internet_checksum.hpp"

namespace litebed::srouter {
namespace {

constexpr std::size_t kIpHeaderSize = 20;
constexpr std::size_t kIcmpHeaderSize = 8;
constexpr unsigned kIcmp = 1;

/// Where an IPv4 header has its fields.
enum IpField : std::size_t { kFragment = 6, kTimeToLive = 8, kProtocol = 9, kChecksum = 10, kSource = 12 };

unsigned byte_at(const Packet& packet, std::size_t at) {
  return std::to_integer<unsigned>(packet.payload[at]);
}

/// With its options; 0 if there is no whole header.
std::size_t header_size(const Packet& packet) {
  const std::size_t size = packet.payload.empty() ? 0 : 4 * (byte_at(packet, 0) & 0xf);
  return size >= kIpHeaderSize && size <= packet.payload.size() ? size : 0;
}

bool deserves_an_error(const Packet& packet) {
  if ((byte_at(packet, kFragment) & 0x1f) != 0 || byte_at(packet, kFragment + 1) != 0) return false;
  if (byte_at(packet, kProtocol) != kIcmp) return true;
  if (packet.payload.size() == header_size(packet)) return false;
  constexpr std::array kErrorTypes{3U, 4U, 5U, 11U, 12U};
  return std::ranges::count(kErrorTypes, byte_at(packet, header_size(packet))) == 0;
}

}  // namespace

bool lower_time_to_live(Packet& packet) {
  const std::size_t header = header_size(packet);
  if (header == 0) return true;
  if (byte_at(packet, kTimeToLive) <= 1) return false;
  packet.payload[kTimeToLive] = static_cast<std::byte>(byte_at(packet, kTimeToLive) - 1);
  write_internet_checksum(std::span(packet.payload).first(header), kChecksum);
  return true;
}

bool turn_into_time_exceeded(Packet& packet, RouterId router) {
  constexpr std::size_t kLongestMessage = 576;
  constexpr std::size_t kHeaders = kIpHeaderSize + kIcmpHeaderSize;
  constexpr unsigned kTimeExceeded = 11;
  if (!deserves_an_error(packet)) return false;

  // The message quotes as much of the packet as fits.
  const std::size_t size = std::min(kLongestMessage, kHeaders + packet.payload.size());
  std::vector<std::byte> headers;
  const auto put = [&](std::uint64_t value, int width) {
    while (width-- > 0) headers.push_back(static_cast<std::byte>(value >> (8 * width)));
  };
  put(0x45c0, 2);
  put(size, 2);
  put(0, 4);
  put(255, 1);
  put(kIcmp, 1);
  put(0, 2);
  put(address_of(router), 4);
  for (std::size_t at = kSource; at < kSource + 4; ++at) put(byte_at(packet, at), 1);
  put(kTimeExceeded, 1);
  put(0, kIcmpHeaderSize - 1);
  packet.payload.insert(packet.payload.begin(), headers.begin(), headers.end());
  packet.payload.resize(size);
  write_internet_checksum(std::span(packet.payload).first(kIpHeaderSize), kChecksum);
  write_internet_checksum(std::span(packet.payload).subspan(kIpHeaderSize), 2);

  packet.size = {size};
  packet.destination = std::exchange(packet.source, router);
  packet.previous_hop = kNoRouter;
  packet.hops = 0;
  packet.fields.clear();
  return true;
}

}  // namespace litebed::srouter
