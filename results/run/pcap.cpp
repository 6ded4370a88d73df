#include "results/run/pcap.hpp"

#include <algorithm>

#include "srouter/network/internet_checksum.hpp"

namespace litebed::results {
namespace {

using srouter::put_big_endian;

constexpr std::uint64_t kIpHeader = 20;
constexpr std::uint64_t kHeaders = kIpHeader + 8;
constexpr std::uint64_t kLargestIp = 65'535;
/// tcpdump rejects a packet whose stated length is greater.
constexpr std::uint64_t kLargestPacket = 262'144;

unsigned word_at(std::string_view bytes, std::size_t at) {
  return static_cast<unsigned char>(bytes[at]) * 256U + static_cast<unsigned char>(bytes[at + 1]);
}

/// Puts an IPv4 header and a UDP header in front of `body`. `size` is the length that the headers state.
std::string as_udp(const Packet& packet, std::string_view body, std::uint64_t size) {
  constexpr std::uint64_t kFirstPort = 40'001;
  const std::uint64_t length = std::min(size, kLargestIp);
  std::string bytes;
  put_big_endian(bytes, 0x4500, 2);
  put_big_endian(bytes, length, 2);
  put_big_endian(bytes, 0x4000, 4);
  put_big_endian(bytes, 64 << 8 | 17, 2);
  put_big_endian(bytes, 0, 2);
  put_big_endian(bytes, address_of(packet.source), 4);
  put_big_endian(bytes, address_of(packet.destination), 4);
  srouter::write_internet_checksum(std::as_writable_bytes(std::span(bytes)), 10);
  for (int end = 0; end < 2; ++end)
    put_big_endian(bytes, kFirstPort + static_cast<std::uint64_t>(packet.kind), 2);
  put_big_endian(bytes, length - kIpHeader, 2);
  put_big_endian(bytes, 0, 2);
  return bytes.append(body.substr(0, length - kHeaders));
}

}  // namespace

// Readers learn the file's byte order from its magic number.
std::string pcap_header() {
  constexpr std::uint64_t kNanosecondMagic = 0xa1b23c4d;
  constexpr std::uint64_t kRawIp = 101;
  std::string bytes;
  put_big_endian(bytes, kNanosecondMagic, 4);
  put_big_endian(bytes, 2 << 16 | 4, 4);
  put_big_endian(bytes, 0, 8);
  put_big_endian(bytes, kLargestIp, 4);
  put_big_endian(bytes, kRawIp, 4);
  return bytes;
}

std::string pcap_record(Time time, const Packet& packet, const Catalog& catalog) {
  std::string body(reinterpret_cast<const char*>(packet.payload.data()), packet.payload.size());
  const bool is_ip = body.size() >= kIpHeader && body.size() == packet.size.count &&
                     (body[0] & 0xf0) == 0x40 && word_at(body, 2) == body.size();
  const std::uint64_t size =
      is_ip ? body.size() : std::clamp<std::uint64_t>(packet.size.count, kHeaders, kLargestPacket);
  const bool about_object = packet.kind == PacketKind::request || packet.is_answer();
  if (about_object && packet.object < catalog.objects()) body = catalog.name(packet.object);
  if (!is_ip) body = as_udp(packet, body, size);

  std::string bytes;
  put_big_endian(bytes, static_cast<std::uint64_t>(time.count() / std::nano::den), 4);
  put_big_endian(bytes, static_cast<std::uint64_t>(time.count() % std::nano::den), 4);
  put_big_endian(bytes, body.size(), 4);
  put_big_endian(bytes, size, 4);
  return bytes + body;
}

}  // namespace litebed::results
