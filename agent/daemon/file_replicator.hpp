#pragma once

#include "agent/daemon/storage.hpp"

namespace litebed::agent {

/// Copies files to this host from the agents that have them, and keeps the ledger's records of this host's
/// copies true. A copy is recorded only when it is verified and on the disk, and all are checked against the
/// disk every few seconds. A transfer has one piece under way at a time. It reads no clock: timeouts are
/// checked in replicate().
class FileReplicator {
 public:
  using FileId = leader::FileId;
  using SendRequest = std::function<void(const std::string& peer, PieceRequest)>;

  FileReplicator(leader::ClusterNode& node, FileStorage& files, SendRequest send)
      : node_(node), files_(files), send_(std::move(send)) {}

  /// Whether the ledger says that this host has the file.
  [[nodiscard]] bool holds(const std::string& job, const std::string& file) const;
  /// Starts or continues the transfers of the `urgent` files, and then of those that have too few copies. It
  /// drops all other transfers, and deletes checkpoints that are no longer needed. Call it regularly, and
  /// after each disk operation has completed.
  void replicate(const std::set<FileId>& urgent, Time now);
  void on_reply(PieceReply reply);
  /// Records that this host no longer has a usable copy.
  void report_damaged(const std::string& job, const std::string& file);
  /// Why a file could not be written, if that was in the last 30 s; else empty. No transfer starts meanwhile.
  [[nodiscard]] std::string disk_error() const { return now_ < disk_error_until_ ? disk_error_ : ""; }

 private:
  struct Transfer {
    /// Distinguishes it from earlier transfers of the same file, whose disk operations may still complete.
    std::size_t serial;
    leader::FileCopy source;
    std::unique_ptr<FileStorage::Incoming> file;
    std::uint64_t received = 0;
    /// Empty if the next piece has not been asked for yet.
    std::optional<Time> requested_at{};
    bool writing = false;
    /// The source could not read the file. After the timeout another source is tried.
    bool refused = false;
  };

  void start(const FileId& id);
  void request_piece(const FileId& id, Transfer& transfer);
  /// Records which of this host's copies have vanished, been damaged or come back.
  void verify_copies();
  /// Null if the transfer has been dropped.
  Transfer* find(const FileId& id, std::size_t serial);
  void commit(const FileId& id, const Transfer& transfer);
  /// Drops the transfer. A std::system_error is blamed on this host's disk, and any other on the source's
  /// copy.
  void fail(const FileId& id, const std::exception_ptr& error);

  leader::ClusterNode& node_;
  FileStorage& files_;
  SendRequest send_;
  std::map<FileId, Transfer> transfers_;
  /// Also rotates through a file's sources, so that one that fails is not asked forever.
  std::size_t next_serial_ = 0;
  Time now_{};
  /// kNever while the copies are being verified.
  Time next_verification_{};
  std::string disk_error_;
  Time disk_error_until_{};
};

}  // namespace litebed::agent
