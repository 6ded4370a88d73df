// Owners of descriptors, files and temporary folders. A failed system call throws std::system_error.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace litebed {
using Path = std::filesystem::path;
}  // namespace litebed

namespace litebed::io {

/// Throws a std::system_error from errno.
[[noreturn]] void throw_errno(const std::string& action);

/// The sole owner of a file descriptor, which it closes when it is destroyed. It holds -1 when it is empty.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }

 private:
  int number_ = -1;
};

/// Blocks until a descriptor is readable, a signal arrives or `longest` has passed, and returns the readable
/// descriptors. The timeout is not rounded to milliseconds; nanoseconds::max() means none.
std::vector<int> await_input(std::span<const int> descriptors, std::chrono::nanoseconds longest);

/// Throws if anything that was written to the descriptor has been lost. NFS reports a full disk or quota only
/// now, and not at the write. The descriptor stays open.
void confirm_writes(int descriptor, const std::string& name);

/// An open file without buffering. Every error names the path. What is written counts only once confirm() or
/// sync() has returned: the destructor cannot report a loss.
class File {
 public:
  /// All but `read` create a missing file. `secret` is like `replace`, but only the owner can read a new
  /// file.
  enum class Mode { read, replace, append, secret };

  File(Path path, Mode mode);

  void write(std::string_view bytes) const;
  /// See confirm_writes().
  void confirm() const { confirm_writes(descriptor(), path_); }
  /// Like confirm(), and blocks until everything written is on the disk.
  void sync() const;
  /// Returns the number of bytes read, which is less than the buffer's size only at the end of the file.
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> buffer) const;
  /// Passes the whole file to `take`, in blocks of at most `size` bytes.
  void for_each_block(const std::function<void(std::string_view)>& take, std::size_t size = 1 << 16) const;
  [[nodiscard]] int descriptor() const { return descriptor_.get(); }

 private:
  Path path_;
  Descriptor descriptor_;
};

std::string read_file(const Path& path);
/// The last `most_bytes` of a text file. If there is more, they lose the line that they start in.
std::string read_last_lines(const Path& path, std::uint64_t most_bytes);
/// Replaces the file atomically: a reader sees either the old or the new contents. A link, pipe or device is
/// written through instead.
void write_file(const Path& path, std::string_view bytes, File::Mode mode = File::Mode::replace);

/// Like write_file, but the new contents are on the disk when it returns.
void write_file_durably(const Path& path, std::string_view bytes, File::Mode mode = File::Mode::replace);
/// Returns when the folder and all that is in it are on the disk.
void sync_folder(const Path& folder);

/// Replaces `to` by a copy of the file, with the same permissions.
void copy_file(const Path& from, const Path& to);
/// Copies all that is in `from` into `to`, which is created if need be.
void copy_folder(const Path& from, const Path& to);
/// Moves the contents of `from` to the end of `to`, which is created with its folders if need be.
void move_to_end(const Path& from, const Path& to);

/// Says where the file of a name is to be written.
using PathOf = std::function<Path(const std::string& name)>;

/// Named files that are only in memory, which spares the disk files that are packed and deleted at once.
class MemoryFiles {
 public:
  /// Makes the file if it is new. The path is valid in this process for as long as this object exists.
  Path path_of(const std::string& name);
  /// By name.
  [[nodiscard]] const std::map<std::string, Path>& paths() const { return paths_; }

 private:
  std::vector<Descriptor> files_;
  std::map<std::string, Path> paths_;
};

/// A new folder that only this user can enter. It is removed, with its contents, when this object is
/// destroyed. It is locked until then, which shows whether its process has been killed.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const Path& parent = std::filesystem::temp_directory_path());
  TemporaryFolder(TemporaryFolder&& other) noexcept
      : path_(std::exchange(other.path_, {})), lock_(std::move(other.lock_)) {}
  TemporaryFolder& operator=(TemporaryFolder&& other) noexcept {
    std::swap(path_, other.path_);
    std::swap(lock_, other.lock_);
    return *this;
  }
  ~TemporaryFolder();

  [[nodiscard]] const Path& path() const { return path_; }

  /// Removes the folders in `parent` that this user's killed processes on this machine have left.
  static void remove_abandoned(const Path& parent);

 private:
  Path path_;
  Descriptor lock_;
};

/// Whether the path is relative and does not lead out of its base folder with "..". Only its text is
/// examined.
bool stays_inside(const Path& relative);
/// Whether the last part of the path starts with a dot, or is a folder that macOS or Python leaves behind.
bool is_hidden(const Path& path);

}  // namespace litebed::io
