#pragma once

namespace litebed::io {

const char* version();

}  // namespace litebed::io
