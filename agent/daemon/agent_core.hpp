#pragma once

#include "agent/daemon/worker_supervisor.hpp"

namespace litebed::agent {

/// All of an agent that decides: its leader::ClusterNode, the supervision of its workers, the replication of
/// files, and the relaying of peers' messages. It reads no clock, and does I/O only through its Environment,
/// so the simulated cluster runs the same code as the daemon.
class AgentCore {
 public:
  struct Environment {
    RecordStorage& records;
    FileStorage& files;
    WorkerLauncher& workers;
    /// It may lose the message. It fills in the address of `from`.
    std::function<void(const std::string& peer, PeerMessage)> send;
    /// Is given each record that has changed the ledger.
    std::function<void(const leader::Record&)> on_record;
    /// How many cores the machine lets the agent use.
    unsigned cores;
  };

  /// `node` must outlive it.
  AgentCore(leader::ClusterNode& node, Environment environment);

  /// Returns the message, with its origin as `from`, if it is part of a client's request.
  std::optional<PeerMessage> on_peer_message(PeerMessage message, Time now);
  /// Does what follows from the events so far. Call it after each, and at least ten times a second. `host`
  /// has the load, and whether the disk is full.
  void update(leader::HostStatus host, Time now);
  /// Stores and sends what the node has written.
  void flush();
  /// Through a third agent if the direct way is cut.
  void send(const std::string& peer, PeerMessage::Body body);

  void ask_instance(const AskInstance& question, WorkerSupervisor::OnAnswer on_answer) {
    supervisor_.ask(question, std::move(on_answer));
  }
  [[nodiscard]] std::vector<pid_t> instance_pids() const { return supervisor_.instance_pids(); }

 private:
  leader::ClusterNode& node_;
  Environment environment_;
  FileReplicator replicator_;
  WorkerSupervisor supervisor_;
};

}  // namespace litebed::agent
