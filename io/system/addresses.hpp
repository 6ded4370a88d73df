// IP addresses of hosts, in their numeric form.
#pragma once

#include <string>
#include <vector>

namespace litebed::io {

/// In the system's order of preference. Throws if there is none.
std::vector<std::string> resolve(const std::string& host);

/// Whether it is a loopback or link-local address, which another host cannot use as it stands. Debian and
/// Ubuntu map a host's own name to 127.0.1.1.
bool is_host_local(const std::string& address);

/// The address from which this host would send to that one; empty if it has no route. Nothing is sent.
std::string own_address_toward(const std::string& address);

}  // namespace litebed::io
