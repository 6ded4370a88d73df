// What this process has to work with.
#pragma once

#include "io/system/files.hpp"

namespace litebed::io {

std::string host_name();

/// Empty if it is not set.
std::string environment(const char* variable);

/// The words that start this program again. In a bundle, its launcher names itself in $LITEBED_LAUNCHER.
std::vector<std::string> own_command();
/// Within its affinity mask and its control group's quota.
unsigned usable_cores();
/// In bytes: the least of the machine's memory, its control group's limit and its own limit.
std::uint64_t usable_memory();
/// The value of a line such as "MemAvailable" in /proc/meminfo, in bytes.
std::uint64_t memory_figure(std::string_view name);

}  // namespace litebed::io
