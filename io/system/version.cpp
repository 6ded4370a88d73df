#include "io/system/version.hpp"

namespace litebed::jobs {

const char* version() { return LITEBED_VERSION; }

}  // namespace litebed::jobs
