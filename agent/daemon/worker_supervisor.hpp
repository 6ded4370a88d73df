#pragma once

#include "agent/daemon/file_replicator.hpp"
#include "agent/protocol/channel.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "io/system/child_process.hpp"
#include "leader/assignments.hpp"

namespace litebed::agent {

/// An agent's worker processes, one for each job that it has work for. It makes them do what the ledger says,
/// and writes what they report into the ledger.
class WorkerSupervisor {
 public:
  WorkerSupervisor(leader::ClusterNode& node, const FileStore& store, FileReplicator& courier, Path folder)
      : node_(node), store_(store), courier_(courier), folder_(std::move(folder)) {}

  void plan(leader::PlanRequest request) { waiting_plans_.push_back(std::move(request)); }
  void step(Time now);

  /// The jobs whose archives it waits for.
  [[nodiscard]] const std::set<std::string>& lacks() const { return lacks_; }
  [[nodiscard]] std::vector<int> descriptors() const;
  [[nodiscard]] std::vector<pid_t> processes() const;
  [[nodiscard]] std::vector<leader::RandomId> late_seats() const;

 private:
  struct InstanceState {
    std::uint32_t run;
    PeerList roster;
    pid_t pid = 0;
    bool late = false;
    bool stopping = false;
  };
  struct WorkerState {
    Channel channel;
    io::ChildProcess process;
    std::map<leader::RandomId, InstanceState> seats{};
    /// The requests that it has yet to answer.
    std::size_t plans = 0;
    Time busy_at{};
  };

  WorkerState& worker_for(const std::string& job);
  /// Returns whether the worker is still there.
  bool hear(const std::string& job, WorkerState& worker, Time now);
  void hear_of_seat(const std::string& job, WorkerState& worker, const Fields& message);
  void fulfill(const leader::Assignment& assignment, const leader::ClusterView& view, Time now);
  void report(const std::string& job, std::uint32_t run, leader::RandomId seat, const InstanceResult& ending);
  void hand_out_plans(const leader::ClusterView& view, Time now);

  leader::ClusterNode& node_;
  const FileStore& store_;
  FileReplicator& courier_;
  Path folder_;
  std::map<std::string, WorkerState> workers_;
  std::vector<leader::PlanRequest> waiting_plans_;
  std::set<std::string> lacks_;
  /// By job, how often its worker has died with a plan in hand.
  std::map<std::string, int> deaths_;
};

}  // namespace litebed::agent
