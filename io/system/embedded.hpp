// Text files that are compiled into the program, so that it needs no installed data files.
#pragma once

#include <filesystem>
#include <map>
#include <string_view>

#include "io/system/files.hpp"

namespace litebed::io {

/// Maps a relative path to the file's text.
using EmbeddedFiles = std::map<std::string_view, std::string_view>;

/// A group is the contents of one source folder. The call of litebed_embed in io/CMakeLists.txt names the
/// groups.
EmbeddedFiles embedded_files(std::string_view group);

inline void unpack_embedded(std::string_view group, const Path& folder) {
  for (const auto& [name, text] : embedded_files(group)) {
    std::filesystem::create_directories((folder / name).parent_path());
    write_file(folder / name, text);
  }
}

}  // namespace litebed::io
