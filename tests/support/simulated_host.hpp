#pragma once

#include "agent/daemon/agent_core.hpp"

namespace litebed::test {

class SimulatedCluster;

/// One host of a SimulatedCluster. Its agent is the real agent::AgentCore; its disk and its workers are
/// models. A file has no contents, only the digest that they would have.
class SimulatedHost final : private agent::RecordStorage,
                            private agent::FileStorage,
                            private agent::WorkerLauncher {
 public:
  /// A partition instance in a worker.
  struct Instance {
    leader::RunRecord run;
    leader::PartitionInstance self;
    bool owns_partition = false;
  };

  SimulatedHost(SimulatedCluster& cluster, std::string host) : name(std::move(host)), cluster_(cluster) {}
  ~SimulatedHost() override { crash(); }

  void start();
  /// The agent and its workers die. What had not reached the disk is lost.
  void crash();
  /// Stops the agent on request.
  void retire();
  void upgrade() {
    retire();
    start();
  }
  /// For a host whose agent does not run.
  void lose_disk();
  void damage(const leader::FileId& file);
  /// Kills one of its workers, if it has any.
  void kill_worker();

  [[nodiscard]] bool is_running() const { return core_ != nullptr; }
  [[nodiscard]] bool is_paused() const;
  void receive(agent::PeerMessage message);
  /// Handles what has arrived and what the disk and the workers have done, and updates the agent.
  void step();

  /// As an agent does for a client. The job is acknowledged in a later step, unless the agent ends.
  void submit(leader::JobRecord record);
  /// What its workers do, for the cluster, which knows how their runs go.
  void emit(const std::string& job, const agent::WorkerEvent& event);
  void end_instance(leader::InstanceId id, agent::InstanceResult result);
  agent::OutputFile create_file(const std::string& job, const std::string& file);

  const std::string name;
  /// Null unless it is running.
  std::unique_ptr<leader::ClusterNode> node;
  leader::Ledger journal;
  /// Each file's digest.
  std::map<leader::FileId, std::string> files;
  std::map<leader::InstanceId, Instance> instances;

  double load = 0;
  bool cannot_start_workers = false;
  /// Until then the agent does nothing. With `pause_stops_workers`, neither do they.
  Time paused_until{};
  bool pause_stops_workers = false;
  /// Until then no operation of the disk completes.
  Time disk_stalled_until{};

 private:
  class IncomingFile;
  struct Worker {
    Handlers handlers;
    std::uint64_t serial;
  };

  void after_next_write(std::function<void()> callback) override {
    after_write_.push_back(std::move(callback));
  }
  void write(std::vector<leader::Record> records) override;
  [[nodiscard]] const std::string& error() const override { return no_error_; }

  std::unique_ptr<Incoming> receive(const std::string& job, const std::string& file,
                                    bool needs_room) override;
  void read(const agent::FilePosition& position, std::function<void(agent::ReadResult)> completion) override;
  void remove(const std::string& job, const std::string& file) override;
  void verify(std::vector<leader::FileCopy> copies,
              std::function<void(const std::vector<bool>&)> completion) override;

  void start(const std::string& job, Handlers handlers) override;
  void send(const std::string& job, const agent::WorkerRequest& request) override;
  void stop(const std::string& job) override;
  /// Tells the cluster that the instances of this job, or of all if it is empty, are lost.
  void lose_instances(const std::string& job);
  void end_worker(const std::string& job, const std::string& how);
  /// Calls it in a later step, unless that worker has been stopped by then.
  void post_from_worker(const std::string& job, std::function<void(const Handlers&)> call);
  void complete_disk_operations();

  SimulatedCluster& cluster_;
  std::unique_ptr<agent::AgentCore> core_;
  std::vector<agent::PeerMessage> inbox_;
  std::vector<std::function<void()>> after_write_;
  std::vector<std::function<void()>> disk_operations_;
  std::vector<std::function<void()>> worker_events_;
  std::map<std::string, Worker> workers_;
  /// Those that have ended, until the agent has been told.
  std::map<leader::InstanceId, Instance> unreported_;
  std::uint64_t workers_started_ = 0;
  std::set<std::string> unacknowledged_;
  std::string no_error_;
};

}  // namespace litebed::test
