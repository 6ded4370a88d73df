#include "agent/state/file_store.hpp"

#include "agent/protocol/codec.hpp"
#include "agent/protocol/envelope.hpp"

namespace litebed::agent {
namespace {

namespace fs = std::filesystem;

Path partial_for(const Path& target) {
  fs::create_directories(target.parent_path());
  return target.string() + ".partial";
}

}  // namespace

IncomingFile::IncomingFile(Path target)
    : target_(std::move(target)), partial_(partial_for(target_)), file_(partial_, io::File::Mode::replace) {}

IncomingFile::~IncomingFile() {
  std::error_code ignored;
  fs::remove(partial_, ignored);
}

void IncomingFile::append(std::string_view piece) {
  file_.write(piece);
  digest_.add(piece);
  size_ += piece.size();
  // Now and then, or the last wait would be long enough to miss heartbeats.
  if (size_ % (8 * kPieceSize) == 0) file_.sync();
}

void IncomingFile::commit(const leader::FileCopy& expected) {
  if (size_ != expected.size || digest_.hex() != expected.digest)
    throw std::runtime_error(expected.file + " is damaged: its checksum is wrong");
  file_.sync();
  fs::rename(partial_, target_);
  io::File(target_.parent_path(), io::File::Mode::read).sync();
}

void FileStore::tidy() const {
  fs::remove_all(folder_ / "scratch");
  fs::create_directories(folder_ / "jobs");
  std::vector<Path> partial;
  for (const auto& entry : fs::recursive_directory_iterator(folder_ / "jobs")) {
    if (entry.path().extension() == ".partial") partial.push_back(entry.path());
  }
  for (const Path& file : partial) fs::remove(file);
}

Path FileStore::path(const std::string& job, const std::string& file) const {
  return folder_ / "jobs" / checked_name(job) / checked_name(file);
}

Path FileStore::scratch(const std::string& job) const { return folder_ / "scratch" / checked_name(job); }

bool FileStore::has(const leader::FileCopy& copy) const {
  std::error_code missing;
  return fs::file_size(path(copy.job, copy.file), missing) == copy.size;
}

std::string FileStore::read(const std::string& job, const std::string& file, std::uint64_t offset) const {
  const io::File source(path(job, file), io::File::Mode::read);
  const std::uint64_t size = fs::file_size(path(job, file));
  std::string piece(std::min<std::uint64_t>(kPieceSize, size - std::min(size, offset)), 0);
  piece.resize(source.read_at(offset, piece));
  return piece;
}

void FileStore::remove(const std::string& job) const {
  std::error_code ignored;
  fs::remove_all(folder_ / "jobs" / checked_name(job), ignored);
}

bool FileStore::is_full() const {
  std::error_code unknown;
  return fs::space(folder_, unknown).available < 4 * kPieceSize;
}

}  // namespace litebed::agent
