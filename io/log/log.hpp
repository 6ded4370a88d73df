// The log of an agent or worker, on standard error.
#pragma once

#include <string>

namespace litebed::io {

void log_info(const std::string& text);
/// The same words are logged at most once in ten seconds, so a peer that keeps trying cannot fill the disk.
void log_warning(const std::string& text);

}  // namespace litebed::io
