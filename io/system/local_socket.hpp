// Unix sockets in the file system that only their owner can use. Their paths may be of any length.
#pragma once

#include "io/system/files.hpp"

namespace litebed::io {

/// Replaces what has that path. Throws a std::system_error, as on a file system without sockets.
Descriptor listen_locally(const Path& path);
/// Empty if none is waiting. Another user's connection is closed.
Descriptor accept_locally(const Descriptor& listener);
/// Empty if nothing listens there. Throws a std::system_error if this user may not connect.
Descriptor connect_locally(const Path& path);

}  // namespace litebed::io
