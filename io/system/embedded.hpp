// The files that the program carries, so that it works wherever it is copied to.
#pragma once

#include <filesystem>
#include <map>
#include <string_view>

#include "io/system/files.hpp"

namespace litebed::io {

/// From a relative path to the file's text.
using EmbeddedFiles = std::map<std::string_view, std::string_view>;

/// The groups are "sdk", "starter" and "report".
EmbeddedFiles embedded_files(std::string_view group);

inline void unpack_embedded(std::string_view group, const Path& folder) {
  for (const auto& [name, text] : embedded_files(group)) {
    std::filesystem::create_directories((folder / name).parent_path());
    write_file(folder / name, text);
  }
}

}  // namespace litebed::io
