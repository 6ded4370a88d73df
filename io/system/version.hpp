// Which program this is.
#pragma once

#include <string>

namespace litebed::io {

/// The version number, as the build sets it.
const char* version();
/// Bytes that include the linker's hash of this program, and so differ between any two builds that differ.
std::string build_id();

}  // namespace litebed::io
