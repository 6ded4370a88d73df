#include "io/system/files.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "io/system/digest.hpp"
#include "io/system/machine.hpp"

namespace litebed::io {

void throw_errno(const std::string& action) {
  throw std::system_error(errno, std::generic_category(), action);
}

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

std::vector<int> await_input(std::span<const int> descriptors, std::chrono::nanoseconds longest) {
  thread_local std::vector<pollfd> watched;
  watched.clear();
  for (const int descriptor : descriptors) watched.push_back({descriptor, POLLIN, 0});
  const timespec limit{longest.count() / std::nano::den, longest.count() % std::nano::den};
  if (::ppoll(watched.data(), watched.size(), longest == std::chrono::nanoseconds::max() ? nullptr : &limit,
              nullptr) < 0 &&
      errno != EINTR) {
    throw_errno("cannot wait for input");
  }
  std::vector<int> ready;
  for (const pollfd& entry : watched) {
    if (entry.revents != 0) ready.push_back(entry.fd);
  }
  return ready;
}

void confirm_writes(int descriptor, const std::string& name) {
  // Linux writes a file back, and reports its errors, whenever any of its descriptors is closed.
  const int copy = ::fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  if (copy < 0 || ::close(copy) != 0) throw_errno("cannot write " + name);
}

File::File(Path path, Mode mode) : path_(std::move(path)) {
  const int flags =
      mode == Mode::read ? O_RDONLY : O_RDWR | O_CREAT | (mode == Mode::append ? O_APPEND : O_TRUNC);
  descriptor_ = Descriptor(::open(path_.c_str(), flags | O_CLOEXEC, mode == Mode::secret ? 0600 : 0666));
  if (descriptor_.get() < 0) throw_errno("cannot open " + path_.string());
}

void File::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw_errno("cannot write " + path_.string());
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void File::sync() const {
  if (::fsync(descriptor_.get()) != 0 && errno != EINVAL) throw_errno("cannot write " + path_.string());
  confirm();
}

std::size_t File::read_at(std::uint64_t offset, std::span<char> buffer) const {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const ssize_t got = ::pread(descriptor_.get(), &buffer[filled], buffer.size() - filled,
                                static_cast<off_t>(offset + filled));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) throw_errno("cannot read " + path_.string());
    if (got > 0) filled += static_cast<std::size_t>(got);
  }
  return filled;
}

void File::for_each_block(const std::function<void(std::string_view)>& take, std::size_t size) const {
  std::string block(size, 0);
  for (std::uint64_t offset = 0; const std::size_t got = read_at(offset, block); offset += got)
    take({block.data(), got});
}

std::string read_file(const Path& path) {
  std::string bytes;
  File(path, File::Mode::read).for_each_block([&](std::string_view block) { bytes += block; });
  return bytes;
}

std::string read_last_lines(const Path& path, std::uint64_t most_bytes) {
  const std::uint64_t size = std::filesystem::file_size(path);
  std::string text(std::min(size, most_bytes), 0);
  text.resize(File(path, File::Mode::read).read_at(size - text.size(), text));
  if (size > most_bytes) text.erase(0, text.find('\n') + 1);
  return text;
}

namespace {

std::string machine_mark() { return Digest().add(host_name()).hex().substr(0, 6) + "-"; }

/// It differs between machines, since a lock on a shared folder may not reach the others.
std::string temporary_prefix() { return "litebed-" + machine_mark(); }

/// Empty if another process has the lock, or there are no locks.
Descriptor lock_folder(const Path& path) {
  Descriptor folder(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  return folder.get() >= 0 && ::flock(folder.get(), LOCK_EX | LOCK_NB) == 0 ? std::move(folder)
                                                                            : Descriptor();
}

void replace_file(const Path& path, File::Mode mode, const std::function<void(const File&)>& fill) {
  if (struct stat status{}; ::lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))
    return fill(File(path, mode));
  // Other machines may be writing the same file of a shared folder.
  const Path partial =
      path.string() + "." + machine_mark() + std::to_string(::syscall(SYS_gettid)) + ".partial";
  try {
    fill(File(partial, mode));
    std::filesystem::rename(partial, path);
  } catch (const std::system_error&) {
    ::unlink(partial.c_str());
    throw;
  }
}

void copy_contents(const Path& from, const Path& to, File::Mode mode) {
  const File source(from, File::Mode::read);
  const File target(to, mode);
  source.for_each_block([&](std::string_view block) { target.write(block); });
  target.confirm();
}

/// A folder that this user may not read cannot be synchronized, and is left to the system.
void sync_parent_of(const Path& path) {
  const Path parent = std::filesystem::canonical(path).parent_path();
  if (::access(parent.c_str(), R_OK) == 0) File(parent, File::Mode::read).sync();
}

}  // namespace

void write_file(const Path& path, std::string_view bytes, File::Mode mode) {
  replace_file(path, mode, [&](const File& file) {
    file.write(bytes);
    file.confirm();
  });
}

void write_file_durably(const Path& path, std::string_view bytes, File::Mode mode) {
  replace_file(path, mode, [&](const File& file) {
    file.write(bytes);
    file.sync();
  });
  sync_parent_of(path);
}

void sync_folder(const Path& folder) {
  std::vector<Path> paths{folder};
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (!entry.is_symlink() && (entry.is_regular_file() || entry.is_directory())) paths.push_back(entry);
  }
  // With all writes under way first, the files share the waits for the disk.
  for (const Path& path : paths)
    ::sync_file_range(File(path, File::Mode::read).descriptor(), 0, 0, SYNC_FILE_RANGE_WRITE);
  for (const Path& path : paths) File(path, File::Mode::read).sync();
  sync_parent_of(folder);
}

void copy_file(const Path& from, const Path& to) {
  copy_contents(from, to, File::Mode::secret);
  std::filesystem::permissions(to, std::filesystem::status(from).permissions());
}

void copy_folder(const Path& from, const Path& to) {
  std::filesystem::create_directories(to);
  for (const auto& entry : std::filesystem::directory_iterator(from))
    (entry.is_directory() ? copy_folder : io::copy_file)(entry, to / entry.path().filename());
}

void move_to_end(const Path& from, const Path& to) {
  std::filesystem::create_directories(to.parent_path());
  if (!std::filesystem::exists(to)) return std::filesystem::rename(from, to);
  copy_contents(from, to, File::Mode::append);
  std::filesystem::remove(from);
}

Path MemoryFiles::path_of(const std::string& name) {
  if (paths_.contains(name)) return paths_.at(name);
  const int file = files_.emplace_back(::memfd_create(name.c_str(), MFD_CLOEXEC)).get();
  if (file < 0) throw_errno("cannot make a file in memory");
  return paths_[name] = "/proc/self/fd/" + std::to_string(file);
}

TemporaryFolder::TemporaryFolder(const Path& parent) {
  std::string pattern = std::filesystem::absolute(parent / (temporary_prefix() + "XXXXXX"));
  if (::mkdtemp(pattern.data()) == nullptr) throw_errno("cannot make a folder in " + parent.string());
  path_ = pattern;
  lock_ = lock_folder(path_);
}

void TemporaryFolder::remove_abandoned(const Path& parent) {
  namespace fs = std::filesystem;
  const std::string prefix = temporary_prefix();
  std::error_code error;
  for (fs::directory_iterator entry(parent, error); !error && entry != fs::end(entry);
       entry.increment(error)) {
    struct stat status {};
    // One that has only just been made may not be locked yet.
    if (!entry->path().filename().string().starts_with(prefix) ||
        ::lstat(entry->path().c_str(), &status) != 0 || status.st_uid != ::geteuid() ||
        (status.st_mtime > std::time(nullptr) - 60 && fs::is_empty(*entry, error)))
      continue;
    if (const Descriptor lock = lock_folder(entry->path()); lock.get() >= 0)
      fs::remove_all(entry->path(), error);
    error.clear();
  }
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
}

bool stays_inside(const Path& relative) {
  const Path normal = relative.lexically_normal();
  return normal.is_relative() && !normal.empty() && *normal.begin() != "..";
}

bool is_hidden(const Path& path) {
  return path.filename().string().starts_with('.') || path.filename() == "__MACOSX" ||
         path.filename() == "__pycache__";
}

}  // namespace litebed::io
