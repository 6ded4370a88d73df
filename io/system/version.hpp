#pragma once

namespace litebed::jobs {

const char* version();

}  // namespace litebed::jobs
