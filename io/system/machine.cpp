#include "io/system/machine.hpp"

#include <array>
#include <cmath>
#include <fstream>

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

namespace litebed::io {
namespace {

/// The paths of the file `name` in this process's control group and in each of its ancestors.
std::vector<Path> control_group_files(const char* name) {
  std::vector<Path> files;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::/")) continue;
    for (Path group = line.substr(3);; group = group.parent_path()) {
      files.push_back(Path("/sys/fs/cgroup") / group.relative_path() / name);
      if (group == group.parent_path()) break;
    }
  }
  return files;
}

}  // namespace

std::string environment(const char* variable) {
  const char* value = std::getenv(variable);
  return value == nullptr ? "" : value;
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
  double cores = ::sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  for (const Path& file : control_group_files("cpu.max")) {
    double quota = 0;
    double period = 0;
    if (std::ifstream(file) >> quota >> period) cores = std::min(cores, std::ceil(quota / period));
  }
  return static_cast<unsigned>(std::max(1.0, cores));
}

std::uint64_t memory_figure(std::string_view name) {
  std::ifstream figures("/proc/meminfo");
  for (std::string line; std::getline(figures, line);) {
    if (line.starts_with(std::string(name) + ":")) return std::stoull(line.substr(name.size() + 1)) * 1024;
  }
  throw std::runtime_error("/proc/meminfo has no " + std::string(name));
}

std::uint64_t usable_memory() {
  std::uint64_t bytes = memory_figure("MemTotal");
  for (const Path& file : control_group_files("memory.max")) {
    if (std::uint64_t limit = 0; std::ifstream(file) >> limit) bytes = std::min(bytes, limit);
  }
  if (rlimit limit{}; ::getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur);
  return bytes;
}

}  // namespace litebed::io
