// Facts about this host and this process: names, environment, cores and memory.
#pragma once

#include "io/system/files.hpp"

namespace litebed::io {

std::string host_name();
/// From the system's entropy, and never 0.
std::uint64_t random_id();

/// The value of an environment variable; empty if it is not set.
std::string environment(const char* variable);
/// Environment variables, by name.
using Variables = std::map<std::string, std::string>;
Variables all_variables();

/// The command line that starts this program again. A bundle's launcher script gives its own path in
/// $LITEBED_LAUNCHER.
std::vector<std::string> own_command();
/// The number of cores that the affinity mask and the control group's quota allow; at least 1.
unsigned usable_cores();
/// In bytes: the minimum of the host's memory, the control group's limit and the address-space limit.
std::uint64_t usable_memory();
/// Whether the file system of this file or folder is mounted `noexec`. Libraries do not load from it either.
bool is_mounted_noexec(const Path& path);
/// The value of a line such as "MemAvailable" in /proc/meminfo, in bytes.
std::uint64_t memory_figure(std::string_view name);

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;
/// Asks the kernel for huge pages within this block, which make scattered reads faster. It may decline.
void prefer_huge_pages(void* block, std::size_t bytes);

}  // namespace litebed::io
