#pragma once

#include <memory>
#include <string>

#include "io/system/files.hpp"

struct archive;

namespace litebed::io {

/// Reads an input file block by block, and decompresses gzip, zstd and xz on the way. Every failure is thrown
/// as an UnreadableFile.
class ByteReader {
 public:
  /// `name` stands for the file in messages.
  ByteReader(const Path& path, std::string name);

  /// Appends the next block. Returns false at the end of the file.
  bool append_to(std::string& bytes);

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::unique_ptr<archive, int (*)(archive*)> reader_;
  bool ended_ = false;
};

}  // namespace litebed::io
