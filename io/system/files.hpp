// Files that report every failure, and clean up after themselves.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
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

/// Waits for input with the precision of the system's timers, and returns the descriptors that have some.
std::vector<int> await_input(std::span<const int> descriptors, std::chrono::nanoseconds longest);

class File {
 public:
  enum class Mode { read, replace, append, secret };

  File(Path path, Mode mode);

  void write(std::string_view bytes) const;
  /// Returns when all that was written is on the disk.
  void sync() const;
  /// Returns how much it read: less than asked only at the end of the file.
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> buffer) const;
  /// From its start to its end, in blocks of at most `size` bytes.
  void for_each_block(const std::function<void(std::string_view)>& take, std::size_t size = 1 << 16) const;
  [[nodiscard]] int descriptor() const { return descriptor_.get(); }

 private:
  Path path_;
  Descriptor descriptor_;
};

std::string read_file(const Path& path);
/// Readers see the old contents or the new, never a part.
void write_file(const Path& path, std::string_view bytes, File::Mode mode = File::Mode::replace);

/// A private folder that is removed with all it holds.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const Path& parent = std::filesystem::temp_directory_path());
  TemporaryFolder(TemporaryFolder&& other) noexcept : path_(std::exchange(other.path_, {})) {}
  TemporaryFolder& operator=(TemporaryFolder&& other) noexcept {
    std::swap(path_, other.path_);
    return *this;
  }
  ~TemporaryFolder();

  [[nodiscard]] const Path& path() const { return path_; }

 private:
  Path path_;
};

/// Whether a relative path stays below the folder that it starts from.
bool stays_inside(const Path& relative);

}  // namespace litebed::io
