#pragma once

#include <optional>

#include "io/system/files.hpp"
#include "leader/ledger/ledger.hpp"

namespace litebed::agent {

/// The ledger on disk, as an append-only file: a line with the format, then one record a line. Its calls wait
/// for the disk, and only one thread may use it at a time.
class Journal {
 public:
  explicit Journal(Path file) : path_(std::move(file)) {}

  /// Also rewrites the file without the records that are outdated. A damaged line is logged and skipped:
  /// a crash can cut off the last one, and peers have every record too. A damaged first line is no different,
  /// but one that names another format is refused.
  leader::Ledger load();
  /// Returns when the records are on disk. If writing fails, they are kept, and the next call tries them
  /// again.
  void append(const std::vector<leader::Record>& records);
  /// Why the last append failed; empty if it did not.
  [[nodiscard]] const std::string& error() const { return error_; }

 private:
  Path path_;
  std::optional<io::File> file_;
  std::string unwritten_;
  std::string error_;
};

}  // namespace litebed::agent
