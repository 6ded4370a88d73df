#pragma once

#include <map>
#include <optional>

#include "io/system/digest.hpp"
#include "io/system/files.hpp"
#include "leader/ledger/records.hpp"

namespace litebed::agent {

/// A file that arrives in pieces. It is written under a temporary name, and gets its own only when it is
/// complete, verified and on the disk. The constructor does no I/O.
class IncomingFile {
 public:
  explicit IncomingFile(Path target) : target_(std::move(target)), partial_(target_.string() + ".partial") {}
  IncomingFile(const IncomingFile&) = delete;
  IncomingFile& operator=(const IncomingFile&) = delete;
  ~IncomingFile() { discard(); }

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// If it throws, the earlier pieces are discarded too.
  void append(std::string_view piece);
  /// Throws, and discards the file, unless it has the size and digest of `expected`.
  void commit(const leader::FileCopy& expected);
  /// Deletes what has arrived, unless it is committed.
  void discard();

 private:
  Path target_;
  Path partial_;
  std::optional<io::File> file_;
  io::Digest digest_;
  std::uint64_t size_ = 0;
};

/// The jobs' files in an agent's folder. No name of a job or file can lead out of that folder. It holds only
/// the folder's path, so threads can share it. All calls but path() and scratch() wait for the disk.
class FileStore {
 public:
  explicit FileStore(Path agent_folder) : folder_(std::move(agent_folder)) {}

  /// Deletes the scratch folders and partial files that an earlier agent process left. Returns the jobs that
  /// have the output of some run here, sorted.
  [[nodiscard]] std::vector<std::string> recover() const;

  [[nodiscard]] Path path(const std::string& job, const std::string& file) const;
  /// Where a job's worker unpacks and writes.
  [[nodiscard]] Path scratch(const std::string& job) const;
  /// Up to kPieceSize bytes from `offset` on, or nothing if there is no such file.
  [[nodiscard]] std::optional<std::string> read(const std::string& job, const std::string& file,
                                                std::uint64_t offset) const;
  /// All of the job's files if `file` is empty.
  void remove(const std::string& job, const std::string& file) const;
  /// Whether the disk has too little room for new work.
  [[nodiscard]] bool is_full() const;

 private:
  Path folder_;
};

/// Checks files against their records. It reads a file again only if it or its record has changed, so only
/// one thread may use it at a time.
class CopyVerifier {
 public:
  explicit CopyVerifier(const FileStore& store) : store_(store) {}

  /// For each copy, whether the file is there with the right size and digest.
  std::vector<bool> verify(const std::vector<leader::FileCopy>& copies);

 private:
  /// The time of the file's last change, and the revision of its record.
  using Version = std::pair<std::filesystem::file_time_type, std::uint64_t>;

  const FileStore& store_;
  std::map<std::string, std::pair<Version, bool>> verdicts_;
};

}  // namespace litebed::agent
