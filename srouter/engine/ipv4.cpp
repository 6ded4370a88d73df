#include "srouter/engine/ipv4.hpp"

#include <utility>

#include <litebed/network.hpp>

#include "srouter/network/internet_checksum.hpp"

namespace litebed::srouter {
namespace {

constexpr std::size_t kIpHeaderSize = 20;
constexpr std::size_t kIcmpHeaderSize = 8;
enum Protocol : unsigned { kIcmp = 1, kTcp = 6, kUdp = 17 };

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

/// Or a whole packet.
bool is_first_fragment(const Packet& packet) {
  return (byte_at(packet, kFragment) & 0x1f) == 0 && byte_at(packet, kFragment + 1) == 0;
}

bool deserves_an_error(const Packet& packet) {
  if (!is_first_fragment(packet)) return false;
  if (byte_at(packet, kProtocol) != kIcmp) return true;
  if (packet.payload.size() == header_size(packet)) return false;
  constexpr std::array kErrorTypes{3U, 4U, 5U, 11U, 12U};
  return std::ranges::count(kErrorTypes, byte_at(packet, header_size(packet))) == 0;
}

using Octets = std::vector<std::byte>;

std::uint64_t number_at(const Packet& packet, std::size_t at, std::size_t width) {
  std::uint64_t number = 0;
  for (const std::size_t end = at + width; at < end; ++at) number = number << 8 | byte_at(packet, at);
  return number;
}

/// Turns the packet into one from `router` to its sender, with this body.
void turn_around(Packet& packet, RouterId router, Protocol protocol, const Octets& body) {
  Octets whole;
  put_big_endian(whole, 0x45c0, 2);
  put_big_endian(whole, kIpHeaderSize + body.size(), 2);
  put_big_endian(whole, 0, 4);
  put_big_endian(whole, 255, 1);
  put_big_endian(whole, protocol, 1);
  put_big_endian(whole, 0, 2);
  put_big_endian(whole, address_of(router), 4);
  put_big_endian(whole, number_at(packet, kSource, 4), 4);
  write_internet_checksum(whole, kChecksum);
  whole.insert(whole.end(), body.begin(), body.end());
  packet.payload.assign(whole.begin(), whole.end());
  packet.size = {whole.size()};
  packet.destination = std::exchange(packet.source, router);
  packet.previous_hop = kNoRouter;
  packet.hops = 0;
  packet.fields.clear();
}

bool turn_into_error(Packet& packet, RouterId router, unsigned type, unsigned code) {
  constexpr std::size_t kLongestMessage = 576;
  if (!deserves_an_error(packet)) return false;
  Octets body;
  put_big_endian(body, type, 1);
  put_big_endian(body, code, 1);
  put_big_endian(body, 0, kIcmpHeaderSize - 2);
  // The message quotes as much of the packet as fits.
  body.insert(body.end(), packet.payload.begin(), packet.payload.end());
  body.resize(std::min(body.size(), kLongestMessage - kIpHeaderSize));
  write_internet_checksum(body, 2);
  turn_around(packet, router, kIcmp, body);
  return true;
}

/// A long request comes in fragments, and each goes back as a fragment of the reply. Only the first changes:
/// its type falls to 0, so its checksum rises by as much (RFC 1624).
bool turn_into_echo_reply(Packet& packet, RouterId router, std::size_t header) {
  constexpr unsigned kEchoRequest = 8;
  constexpr std::size_t kIdentification = 4;
  Octets body(packet.payload.begin() + static_cast<std::ptrdiff_t>(header), packet.payload.end());
  if (is_first_fragment(packet)) {
    if (body.size() < kIcmpHeaderSize || byte_at(packet, header) != kEchoRequest) return false;
    const std::uint64_t sum = number_at(packet, header + 2, 2) + (kEchoRequest << 8);
    Octets start;
    put_big_endian(start, (sum & 0xffff) + (sum >> 16), 4);
    std::ranges::copy(start, body.begin());
  }
  Octets fragment;
  put_big_endian(fragment, number_at(packet, kIdentification, 4), 4);
  turn_around(packet, router, kIcmp, body);
  std::ranges::copy(fragment, packet.payload.begin() + kIdentification);
  write_internet_checksum(std::span(packet.payload).first(kIpHeaderSize), kChecksum);
  return true;
}

/// By RFC 9293, section 3.10.7.1.
bool turn_into_reset(Packet& packet, RouterId router, std::size_t header) {
  constexpr std::size_t kTcpHeaderSize = 20;
  constexpr std::size_t kPseudoHeaderSize = 12;
  enum Flag : unsigned { kFin = 1, kSyn = 2, kReset = 4, kAck = 16 };
  if (packet.payload.size() < header + kTcpHeaderSize) return false;
  const unsigned flags = byte_at(packet, header + 13);
  if ((flags & kReset) != 0) return false;
  const bool acknowledges = (flags & kAck) != 0;
  const std::uint64_t length = packet.payload.size() - header -
                               std::size_t{4} * (byte_at(packet, header + 12) >> 4) +
                               static_cast<unsigned>(std::popcount(flags & (kFin | kSyn)));
  Octets body;
  put_big_endian(body, address_of(router), 4);
  put_big_endian(body, number_at(packet, kSource, 4), 4);
  put_big_endian(body, kTcp, 2);
  put_big_endian(body, kTcpHeaderSize, 2);
  put_big_endian(body, number_at(packet, header + 2, 2), 2);
  put_big_endian(body, number_at(packet, header, 2), 2);
  put_big_endian(body, acknowledges ? number_at(packet, header + 8, 4) : 0, 4);
  put_big_endian(body, acknowledges ? 0 : number_at(packet, header + 4, 4) + length, 4);
  put_big_endian(body, kTcpHeaderSize / 4 << 4, 1);
  put_big_endian(body, acknowledges ? kReset : kReset | kAck, 1);
  put_big_endian(body, 0, 6);
  write_internet_checksum(body, kPseudoHeaderSize + 16);
  body.erase(body.begin(), body.begin() + kPseudoHeaderSize);
  turn_around(packet, router, kTcp, body);
  return true;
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
  constexpr unsigned kTimeExceeded = 11;
  return turn_into_error(packet, router, kTimeExceeded, 0);
}

bool turn_into_idle_hosts_answer(Packet& packet, RouterId router) {
  constexpr unsigned kUnreachable = 3;
  constexpr unsigned kPort = 3;
  const std::size_t header = header_size(packet);
  if (header == 0) return false;
  if (byte_at(packet, kProtocol) == kUdp) return turn_into_error(packet, router, kUnreachable, kPort);
  if (byte_at(packet, kProtocol) == kTcp)
    return deserves_an_error(packet) && turn_into_reset(packet, router, header);
  return byte_at(packet, kProtocol) == kIcmp && turn_into_echo_reply(packet, router, header);
}

}  // namespace litebed::srouter
