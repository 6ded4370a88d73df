#include "io/text/byte_reader.hpp"

#include <array>

#include "io/input_error.hpp"
#include "io/system/archive_handle.hpp"

namespace litebed::io {

ByteReader::ByteReader(const Path& path, std::string name)
    : name_(std::move(name)), reader_(decompressing_reader()) {
  // Pipes are refused, because callers read a file's start to detect its format and then open it again.
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) {
    throw UnreadableFile(
        name_ + " cannot be read: " + (error ? error.message() : "it is a folder, a pipe or a device"));
  }
  archive_read_support_format_raw(reader_.get());
  archive_read_support_format_empty(reader_.get());
  archive_entry* entry = nullptr;
  int status = archive_read_open_filename(reader_.get(), path.c_str(), kArchiveBlock);
  if (status == ARCHIVE_OK) status = archive_read_next_header(reader_.get(), &entry);
  if (status < ARCHIVE_WARN) fail();
  ended_ = status == ARCHIVE_EOF;
}

bool ByteReader::append_to(std::string& bytes) {
  std::array<char, kArchiveBlock> block;
  const la_ssize_t got = ended_ ? 0 : archive_read_data(reader_.get(), block.data(), block.size());
  if (got < 0) fail();
  bytes.append(block.data(), static_cast<std::size_t>(got));
  ended_ = got == 0;
  return !ended_;
}

void ByteReader::fail() const {
  throw UnreadableFile(name_ + " cannot be read: " + archive_problem(reader_));
}

}  // namespace litebed::io
