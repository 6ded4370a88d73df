#pragma once

#include <optional>

#include "io/system/files.hpp"
#include "leader/ledger/ledger.hpp"

namespace litebed::agent {

/// The ledger on disk: a line with the format, then a record a line.
class Journal {
 public:
  explicit Journal(Path file) : path_(std::move(file)) {}

  /// Also rewrites the file without the records that are outdated. A damaged line is logged and skipped:
  /// a crash can cut off the last one, and peers have every record too.
  leader::Ledger load();
  /// Returns when they are on disk, or when that has failed. They are then kept for the next call.
  void append(const std::vector<leader::Record>& records);
  /// Why the last append failed; empty if it did not.
  [[nodiscard]] const std::string& trouble() const { return trouble_; }

 private:
  Path path_;
  std::optional<io::File> file_;
  std::string unwritten_;
  std::string trouble_;
};

}  // namespace litebed::agent
