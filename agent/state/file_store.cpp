#include "agent/state/file_store.hpp"

#include <set>

#include "agent/protocol/job_files.hpp"

namespace litebed::agent {

namespace fs = std::filesystem;

void IncomingFile::append(std::string_view piece) {
  try {
    if (!file_) {
      fs::create_directories(target_.parent_path());
      file_.emplace(partial_, io::File::Mode::replace);
    }
    file_->write(piece);
    digest_.add(piece);
    size_ += piece.size();
    // Spreads the flushing out, or the last sync could outlast the sender's timeout.
    if (size_ % (8 * kPieceSize) == 0) file_->sync();
  } catch (const std::system_error&) {
    discard();
    throw;
  }
}

void IncomingFile::commit(const leader::FileCopy& expected) {
  try {
    if (!file_ || size_ != expected.size || digest_.hex() != expected.digest)
      throw std::runtime_error(expected.file + " is damaged: its checksum is wrong");
    file_->sync();
    fs::rename(partial_, target_);
  } catch (const std::runtime_error&) {
    discard();
    throw;
  }
  file_.reset();
  io::File(target_.parent_path(), io::File::Mode::read).sync();
}

void IncomingFile::discard() {
  std::error_code ignored;
  if (file_) fs::remove(partial_, ignored);
  if (file_) fs::remove(partial_.parent_path(), ignored);  // which works only if it is empty
  file_.reset();
  digest_ = {};
  size_ = 0;
}

std::vector<std::string> FileStore::recover() const {
  fs::remove_all(folder_ / "scratch");
  fs::create_directories(folder_ / "jobs");
  std::vector<Path> partial;
  std::set<std::string> jobs;
  for (const auto& entry : fs::recursive_directory_iterator(folder_ / "jobs")) {
    if (entry.path().extension() == ".partial") partial.push_back(entry.path());
    if (entry.path().extension() == kOutputSuffix) jobs.insert(entry.path().parent_path().filename());
  }
  for (const Path& file : partial) fs::remove(file);
  return {jobs.begin(), jobs.end()};
}

Path FileStore::path(const std::string& job, const std::string& file) const {
  return folder_ / "jobs" / checked_name(job) / checked_name(file);
}

Path FileStore::scratch(const std::string& job) const { return folder_ / "scratch" / checked_name(job); }

std::optional<std::string> FileStore::read(const std::string& job, const std::string& file,
                                           std::uint64_t offset) const {
  if (!fs::exists(path(job, file))) return std::nullopt;
  const io::File source(path(job, file), io::File::Mode::read);
  const std::uint64_t size = fs::file_size(path(job, file));
  std::string piece(std::min<std::uint64_t>(kPieceSize, size - std::min(size, offset)), 0);
  piece.resize(source.read_at(offset, piece));
  return piece;
}

void FileStore::remove(const std::string& job, const std::string& file) const {
  std::error_code ignored;
  fs::remove_all(file.empty() ? folder_ / "jobs" / checked_name(job) : path(job, file), ignored);
}

bool FileStore::is_full() const {
  std::error_code unknown;
  return fs::space(folder_, unknown).available < 4 * kPieceSize;
}

std::vector<bool> CopyVerifier::verify(const std::vector<leader::FileCopy>& copies) {
  auto earlier = std::exchange(verdicts_, {});
  const auto is_intact = [&](const leader::FileCopy& copy) {
    const Path file = store_.path(copy.job, copy.file);
    if (std::error_code missing; fs::file_size(file, missing) != copy.size) return false;
    const Version version{fs::last_write_time(file), copy.revision};
    const auto known = earlier.find(file);
    const bool intact = known != earlier.end() && known->second.first == version
                            ? known->second.second
                            : io::digest_of_file(file) == copy.digest;
    verdicts_[file] = {version, intact};
    return intact;
  };
  std::vector<bool> intact;
  for (const leader::FileCopy& copy : copies) {
    try {
      intact.push_back(is_intact(copy));
    } catch (const std::system_error&) {
      intact.push_back(false);
    }
  }
  return intact;
}

}  // namespace litebed::agent
