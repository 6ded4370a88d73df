#pragma once

#include "agent/daemon/disk_pool.hpp"
#include "agent/state/journal.hpp"

namespace litebed::agent {

/// Appends records to the Journal in the background, in order. Records that arrive during a write go together
/// in the next one. It has a thread of its own, so that large files cannot delay the ledger.
class JournalWriter final : public RecordStorage {
 public:
  /// `journal` has been loaded. Nothing else may use it until this object is destroyed.
  JournalWriter(boost::asio::io_context& loop, Journal& journal, std::function<void()> on_change)
      : journal_(journal), pool_(loop, 1, std::move(on_change)) {}
  /// Returns when all records have been written.
  ~JournalWriter() override;

  void after_next_write(std::function<void()> callback) override {
    callbacks_.push_back(std::move(callback));
  }
  void write(std::vector<leader::Record> records) override;
  [[nodiscard]] const std::string& error() const override { return error_; }
  /// Makes the next write() try again what has failed.
  void retry() { retry_ = !error_.empty(); }
  /// When the write that is under way began, if there is one.
  [[nodiscard]] std::optional<Time> writing_since() const { return writing_since_; }

 private:
  Journal& journal_;
  std::vector<leader::Record> queued_;
  std::vector<std::function<void()>> callbacks_;
  std::optional<Time> writing_since_;
  bool retry_ = false;
  std::string error_;
  DiskPool pool_;
};

}  // namespace litebed::agent
