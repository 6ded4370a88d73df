#pragma once

#include <map>
#include <optional>
#include <string>

#include "io/system/files.hpp"

namespace litebed::jobs {

/// What went into a compiled plugin besides its folder and the SDK. It is kept in a file beside the library.
struct BuildInputs {
  /// The user's own compiler flags.
  std::string flags;
  /// By path, the digest of each header that it has included from elsewhere, but for the system's.
  std::map<std::string, std::string> headers{};

  static Path file_of(const Path& library) { return library.string() + ".inputs"; }
  /// Nothing if the file is missing, damaged or of another format.
  static std::optional<BuildInputs> of_library(const Path& library);
  void write_beside(const Path& library) const;

  /// Adds the headers that a compiler's rule for make lists, unless they are inside `scratch`. Relative paths
  /// count from `folder`.
  void add_headers(std::string_view rule, const Path& folder, const Path& scratch);
  /// Whether a header has other contents now. One that this machine lacks does not count.
  [[nodiscard]] bool is_outdated() const;
};

}  // namespace litebed::jobs
