#pragma once

#include "io/system/files.hpp"

namespace litebed::deploy {

/// Writes this program into `folder` with all the libraries that it runs on, down to the C library and the
/// loader. `sh folder/litebed` then starts it on any Linux of the same architecture. Returns a digest of it.
std::string write_bundle(const Path& folder);

/// As `uname -sm` prints it.
std::string own_platform();

}  // namespace litebed::deploy
