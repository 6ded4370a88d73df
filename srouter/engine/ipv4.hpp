// What a router does to the IPv4 packets of real programs, by RFC 1812. See Packet::ipv4.
#pragma once

#include <litebed/packet.hpp>

namespace litebed::srouter {

/// Lowers the time to live, and corrects the checksum. False if it has run out; the packet is then unchanged.
/// A payload that is too short for a header is left alone.
bool lower_time_to_live(Packet& packet);

/// Turns a packet whose time to live has run out at `router` into the ICMP message that says so to its
/// sender. False if none may be sent: about an ICMP error, or about a fragment that is not the first.
bool turn_into_time_exceeded(Packet& packet, RouterId router);

/// Turns a packet for `router` into the answer of a host on which no program runs: an echo reply, a TCP
/// reset, or for UDP "port unreachable". False if such a host says nothing.
bool turn_into_idle_hosts_answer(Packet& packet, RouterId router);

}  // namespace litebed::srouter
