// The pcap format, with raw IPv4 packets and times in nanoseconds since the run began.
#pragma once

#include <litebed/network.hpp>

namespace litebed::results {

std::string pcap_header();

/// A real program's packet is written as it is. Any other is shown as UDP between its routers' addresses, to
/// port 40001 (data), 40002 (request), 40003 (response) or 40004 (control), with its payload or its object's
/// name.
std::string pcap_record(Time time, const Packet& packet, const Catalog& catalog);

}  // namespace litebed::results
