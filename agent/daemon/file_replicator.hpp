#pragma once

#include "agent/daemon/control_transport.hpp"
#include "agent/state/file_store.hpp"
#include "leader/cluster_node.hpp"

namespace litebed::agent {

/// Brings copies of files here from the agents that have them, a piece at a time.
class FileReplicator {
 public:
  FileReplicator(leader::ClusterNode& node, ControlTransport& switchboard, const FileStore& store)
      : node_(node), switchboard_(switchboard), store_(store) {}

  /// Whether the file is here, and the ledger says so.
  [[nodiscard]] bool holds(const std::string& job, const std::string& file) const;
  /// Works toward having these files, by job, the first ones first. Others that are under way are given up.
  void bring(const std::vector<std::pair<std::string, std::string>>& files, Time now);
  /// Takes a peer's answer to a read.
  void on_piece(const Envelope& answer, Time now);
  /// Tells the ledger that this host's copy is of no use.
  void disown(const std::string& job, const std::string& file);
  /// Tells the ledger of the copies that have vanished from the disk.
  void take_stock();
  /// Why a file could not be written lately; else empty.
  [[nodiscard]] std::string trouble(Time now) const { return now < troubled_until_ ? trouble_ : ""; }

 private:
  using Key = std::pair<std::string, std::string>;
  struct Transfer {
    leader::FileCopy source;
    std::unique_ptr<IncomingFile> arrival;
    Time asked_at;
    /// Its source could not read it.
    bool refused = false;
  };

  void start(const Key& key, Time now);
  void ask(Transfer& haul, Time now);
  void note_trouble(const std::system_error& error, Time now);

  leader::ClusterNode& node_;
  ControlTransport& switchboard_;
  const FileStore& store_;
  std::map<Key, Transfer> hauls_;
  /// Counts through a file's sources, so that one that fails is not asked for ever.
  std::size_t turn_ = 0;
  std::string trouble_;
  Time troubled_until_{};
};

}  // namespace litebed::agent
