#pragma once

#include <memory>
#include <string>

#include "io/system/files.hpp"

struct archive;

namespace litebed::io {

/// A user's file, block by block, with gzip, zstd or xz undone. What goes wrong is an UnreadableFile.
class ByteReader {
 public:
  /// `name` is what messages call the file.
  ByteReader(const Path& path, std::string name);

  /// False at the end.
  bool append_to(std::string& bytes);

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::unique_ptr<archive, int (*)(archive*)> reader_;
  bool ended_ = false;
};

}  // namespace litebed::io
