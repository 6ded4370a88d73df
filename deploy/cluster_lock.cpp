#include "deploy/cluster_lock.hpp"

#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "deploy/cluster.hpp"
#include "io/system/interruption.hpp"

namespace litebed::deploy {
namespace {

/// The lock's last holder may have removed the file since it was opened.
bool is_still_at(const io::File& file, const Path& path) {
  struct stat opened {};
  struct stat named {};
  return ::fstat(file.descriptor(), &opened) == 0 && ::stat(path.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

}  // namespace

ClusterLock::ClusterLock(const Notify& notify) : path_(home() / "cluster.lock") {
  if (std::filesystem::create_directories(home()))
    std::filesystem::permissions(home(), std::filesystem::perms::owner_all);
  agent::WaitNotice notice(notify, "finish with the cluster in " + home().string());
  for (; !io::interrupted(); io::interruptible_sleep(std::chrono::milliseconds(50))) {
    file_.emplace(path_, io::File::Mode::append);
    if (::flock(file_->descriptor(), LOCK_EX | LOCK_NB) == 0 ? is_still_at(*file_, path_)
                                                             : errno != EWOULDBLOCK)
      return;
    notice.waiting_for({"another litebed command"});
  }
  throw agent::Interrupted();
}

ClusterLock::~ClusterLock() { ::unlink(path_.c_str()); }

}  // namespace litebed::deploy
