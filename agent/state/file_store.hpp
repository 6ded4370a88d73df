#pragma once

#include "io/system/digest.hpp"
#include "io/system/files.hpp"
#include "leader/ledger/records.hpp"

namespace litebed::agent {

/// A file that comes in pieces. It takes its name only when it is whole and on the disk.
class IncomingFile {
 public:
  explicit IncomingFile(Path target);
  IncomingFile(const IncomingFile&) = delete;
  IncomingFile& operator=(const IncomingFile&) = delete;
  ~IncomingFile();

  [[nodiscard]] std::uint64_t size() const { return size_; }
  void append(std::string_view piece);
  /// Throws unless it has the size and digest of `expected`.
  void commit(const leader::FileCopy& expected);

 private:
  Path target_;
  Path partial_;
  io::File file_;
  io::Digest digest_;
  std::uint64_t size_ = 0;
};

/// The jobs' files in an agent's folder.
class FileStore {
 public:
  explicit FileStore(Path agent_folder) : folder_(std::move(agent_folder)) {}

  /// Clears away what an earlier agent left half done.
  void tidy() const;

  /// Refuses names that would lead elsewhere.
  [[nodiscard]] Path path(const std::string& job, const std::string& file) const;
  /// Where a job's worker unpacks and writes.
  [[nodiscard]] Path scratch(const std::string& job) const;
  [[nodiscard]] bool has(const leader::FileCopy& copy) const;
  /// A piece from `offset` on; empty at the end.
  [[nodiscard]] std::string read(const std::string& job, const std::string& file, std::uint64_t offset) const;
  void remove(const std::string& job) const;
  /// Whether the disk has too little room for new work.
  [[nodiscard]] bool is_full() const;

 private:
  Path folder_;
};

}  // namespace litebed::agent
