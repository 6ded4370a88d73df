// TCP sockets that never block, close on exec, and send small messages at once. Addresses are numeric.
#pragma once

#include "io/system/files.hpp"

namespace litebed::io {

/// Port 0 lets the system choose. The result is empty if the port is in use.
Descriptor listen_on_tcp(const std::string& address, std::uint16_t port);
std::uint16_t port_of(const Descriptor& socket);

/// These two return a connection that fails when sent data stays unacknowledged for `timeout`.
/// This one is empty if none is waiting.
Descriptor accept_tcp(const Descriptor& listener, std::chrono::nanoseconds timeout);
/// It returns while the connection is still being made. A failure shows when the socket is used.
Descriptor connect_tcp(const std::string& address, std::uint16_t port, std::chrono::nanoseconds timeout);

}  // namespace litebed::io
