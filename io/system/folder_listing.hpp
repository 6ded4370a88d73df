#pragma once

#include <map>
#include <optional>

#include "io/system/files.hpp"

namespace litebed::io {

/// What a folder holds at one moment, hidden files too, by relative path. Links are not followed.
class FolderListing {
 public:
  struct Entry {
    std::filesystem::file_type type;
    /// Both are zero for all but regular files.
    std::uint64_t size = 0;
    std::filesystem::file_time_type changed{};

    bool operator==(const Entry&) const = default;
  };

  enum class Choice : std::uint8_t { take, skip, give_up };
  using Chooser = std::function<Choice(const Path& relative, const Entry& entry)>;

  /// Nothing if `choose` gives up. A folder that is skipped is not entered.
  static std::optional<FolderListing> of(const Path& folder, const Chooser& choose);

  [[nodiscard]] const std::map<Path, Entry>& entries() const { return entries_; }
  /// The paths that have come, gone or changed.
  [[nodiscard]] std::vector<Path> changes_since(const FolderListing& earlier) const;
  /// Copies the files, folders and links into `target`, with the files' modes and times.
  void copy_to(const Path& target) const;

 private:
  Path folder_;
  std::map<Path, Entry> entries_;
};

}  // namespace litebed::io
