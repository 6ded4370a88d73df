#pragma once

#include "io/system/files.hpp"

namespace litebed::jobs {

enum class PluginLanguage : std::uint8_t { cpp, python };

/// Writes a job with a plugin to start from, with the SDK's headers and the job schema beside it. Throws an
/// InputError unless the folder is empty or can be made.
void create_starter_job(const Path& folder, PluginLanguage language = PluginLanguage::cpp);

}  // namespace litebed::jobs
