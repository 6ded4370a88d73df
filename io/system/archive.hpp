#pragma once

#include "io/system/files.hpp"

namespace litebed::io {

struct ArchiveLimits {
  std::uint64_t bytes = std::uint64_t{64} << 30;
  std::size_t entries = 100'000;
};

/// Whether the file is a tar or zip archive, compressed or not.
bool is_archive(const Path& file);

/// Takes regular files and folders that stay inside `folder`. Anything else is an InputError.
void unpack_archive(const Path& file, const Path& folder, const ArchiveLimits& limits = {});

/// Writes the files below `folder` as .tar.zst, or as .tar.gz if `file` is named so.
void pack_archive(const Path& folder, const Path& file);

}  // namespace litebed::io
