// The pcap format, with raw IPv4 packets and times in nanoseconds since the run began.
#pragma once

#include <litebed/network.hpp>

namespace litebed::results {

std::string pcap_header();

/// One record of a capture. A real program's IP packet is written as it is. Any other packet is shown as UDP
/// between its routers' addresses, to port 40001 (data), 40002 (request), 40003 (response) or 40004
/// (control). The UDP body is the object's name for a request or response, and otherwise the payload.
std::string pcap_record(Time time, const Packet& packet, const Catalog& catalog);

}  // namespace litebed::results
