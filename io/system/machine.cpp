#include "io/system/machine.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <memory>
#include <random>

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "io/system/control_groups.hpp"

namespace litebed::io {

std::string environment(const char* variable) {
  const char* value = std::getenv(variable);
  return value == nullptr ? "" : value;
}

Variables all_variables() {
  Variables variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string text = *entry;
    if (const std::size_t equals = text.find('='); equals != std::string::npos)
      variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return variables;
}

std::uint64_t random_id() {
  std::random_device entropy;
  return (std::uint64_t{entropy()} << 32 | entropy()) | 1U;
}

std::string host_name() {
  std::array<char, 256> name{};
  return ::gethostname(name.data(), name.size() - 1) == 0 && name[0] != 0 ? name.data() : "localhost";
}

std::vector<std::string> own_command() {
  if (const Path launcher = environment("LITEBED_LAUNCHER"); !launcher.empty()) return {"/bin/sh", launcher};
  // /proc/self/exe works even if the program's file was replaced, but it hides the program's name in `ps`.
  const Path program = std::filesystem::read_symlink("/proc/self/exe");
  return {std::filesystem::exists(program) ? program : "/proc/self/exe"};
}

unsigned usable_cores() {
  cpu_set_t allowed;
  const double cores = ::sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  return static_cast<unsigned>(std::clamp(std::ceil(ControlGroupLimits::read().cores), 1.0, cores));
}

bool is_mounted_noexec(const Path& path) {
  struct statvfs mount {};
  return ::statvfs(path.c_str(), &mount) == 0 && (mount.f_flag & ST_NOEXEC) != 0;
}

std::uint64_t memory_figure(std::string_view name) {
  std::ifstream figures("/proc/meminfo");
  for (std::string line; std::getline(figures, line);) {
    if (line.starts_with(std::string(name) + ":")) return std::stoull(line.substr(name.size() + 1)) * 1024;
  }
  throw std::runtime_error("/proc/meminfo has no " + std::string(name));
}

std::uint64_t usable_memory() {
  std::uint64_t bytes = std::min(memory_figure("MemTotal"), ControlGroupLimits::read().memory);
  if (rlimit limit{}; ::getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur);
  return bytes;
}

void prefer_huge_pages(void* block, std::size_t bytes) {
  if (std::align(kHugePage, kHugePage, block, bytes) != nullptr)
    madvise(block, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
}

}  // namespace litebed::io
