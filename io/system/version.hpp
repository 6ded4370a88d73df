// The program's version number, as the build sets it.
#pragma once

namespace litebed::io {

const char* version();

}  // namespace litebed::io
