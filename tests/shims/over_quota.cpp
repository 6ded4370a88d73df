// For LD_PRELOAD. As on NFS over quota, writes seem to succeed, and only close() or a sync tells of their
// loss. This happens to files whose path matches the shell pattern in $OVER_QUOTA.
#include <array>
#include <cerrno>
#include <cstdlib>
#include <string>

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace {

int flush(long call, int file) {
  std::array<char, 4096> path{};
  const char* pattern = std::getenv("OVER_QUOTA");
  const bool is_lost =
      pattern != nullptr && (::fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY &&
      ::readlink(("/proc/self/fd/" + std::to_string(file)).c_str(), path.data(), path.size() - 1) > 0 &&
      ::fnmatch(pattern, path.data(), 0) == 0 && ::ftruncate(file, 0) == 0;
  const auto result = static_cast<int>(::syscall(call, file));
  if (is_lost) errno = EDQUOT;
  return is_lost ? -1 : result;
}

}  // namespace

extern "C" int close(int fd) { return flush(SYS_close, fd); }
extern "C" int fsync(int fd) { return flush(SYS_fsync, fd); }
extern "C" int fdatasync(int fildes) { return flush(SYS_fdatasync, fildes); }
