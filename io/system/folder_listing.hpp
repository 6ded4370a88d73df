#pragma once

#include <map>
#include <optional>

#include "io/system/files.hpp"

namespace litebed::io {

/// A snapshot of a folder tree: the type, size and modification time of each entry, by relative path. Hidden
/// files are included, and symbolic links are not followed.
class FolderListing {
 public:
  struct Entry {
    std::filesystem::file_type type;
    /// The size and the time are set only for regular files.
    std::uint64_t size = 0;
    std::filesystem::file_time_type changed{};

    bool operator==(const Entry&) const = default;
  };

  enum class Choice : std::uint8_t { take, skip, give_up };
  using Chooser = std::function<Choice(const Path& relative, const Entry& entry)>;

  /// Asks `choose` about each entry, and does not enter a skipped folder. Returns nullopt if it answers
  /// give_up.
  static std::optional<FolderListing> of(const Path& folder, const Chooser& choose);

  [[nodiscard]] const std::map<Path, Entry>& entries() const { return entries_; }
  /// The paths that were added, removed or modified.
  [[nodiscard]] std::vector<Path> changes_since(const FolderListing& earlier) const;
  /// Copies the files, folders and links into `target`, with the files' modes and times.
  void copy_to(const Path& target) const;

 private:
  Path folder_;
  std::map<Path, Entry> entries_;
};

}  // namespace litebed::io
