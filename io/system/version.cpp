#include "io/system/version.hpp"

namespace litebed::io {

const char* version() { return LITEBED_VERSION; }

}  // namespace litebed::io
