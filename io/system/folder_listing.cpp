#include "io/system/folder_listing.hpp"

#include <unistd.h>

namespace litebed::io {

namespace fs = std::filesystem;

std::optional<FolderListing> FolderListing::of(const Path& folder, const Chooser& choose) {
  FolderListing listing;
  listing.folder_ = folder;
  // Other processes may change the folder during the walk. An entry that has vanished is skipped.
  for (std::vector<Path> open{Path()}; !open.empty();) {
    const Path parent = std::move(open.back());
    open.pop_back();
    std::error_code error;
    for (const fs::directory_entry& item : fs::directory_iterator(folder / parent, error)) {
      Entry entry{item.symlink_status(error).type()};
      if (entry.type == fs::file_type::regular)
        entry = {entry.type, item.file_size(error), item.last_write_time(error)};
      const Path relative = parent / item.path().filename();
      const Choice choice = error ? Choice::skip : choose(relative, entry);
      if (choice == Choice::give_up) return std::nullopt;
      if (choice == Choice::skip) continue;
      listing.entries_.emplace(relative, entry);
      if (entry.type == fs::file_type::directory) open.push_back(relative);
    }
  }
  return listing;
}

std::vector<Path> FolderListing::changes_since(const FolderListing& earlier) const {
  std::vector<Path> changes;
  for (const auto& [path, entry] : entries_) {
    const auto before = earlier.entries_.find(path);
    if (before == earlier.entries_.end() || before->second != entry) changes.push_back(path);
  }
  for (const auto& [path, entry] : earlier.entries_) {
    if (!entries_.contains(path)) changes.push_back(path);
  }
  return changes;
}

void FolderListing::copy_to(const Path& target) const {
  for (const auto& [path, entry] : entries_) {
    if (entry.type == fs::file_type::directory) fs::create_directory(target / path);
    if (entry.type == fs::file_type::symlink) fs::copy_symlink(folder_ / path, target / path);
    // Unreadable files are skipped: the user's programs could not read the originals either.
    if (entry.type != fs::file_type::regular || ::access((folder_ / path).c_str(), R_OK) != 0) continue;
    io::copy_file(folder_ / path, target / path);
    fs::last_write_time(target / path, entry.changed);
  }
}

}  // namespace litebed::io
