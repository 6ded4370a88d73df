#pragma once

#include "agent/daemon/file_replicator.hpp"
#include "agent/daemon/start_fault.hpp"
#include "agent/daemon/worker_launcher.hpp"
#include "leader/assignments.hpp"

namespace litebed::agent {

/// Decides which workers this agent runs and what they do: the instances that the ledger assigns to it, and
/// the leader's planning requests. It writes their reports into the ledger. An assigned instance gets one
/// final report, even if its worker dies or cannot start. It does no I/O but through the launcher, and reads
/// no clock.
class WorkerSupervisor {
 public:
  /// `cores` is how many this machine lets the agent use.
  WorkerSupervisor(leader::ClusterNode& node, WorkerLauncher& launcher, FileReplicator& replicator,
                   unsigned cores)
      : node_(node), launcher_(launcher), replicator_(replicator), cores_(cores) {}

  void request_plan(leader::PlanRequest request) { waiting_plans_.push_back(std::move(request)); }
  using OnAnswer = std::function<void(InstanceReply)>;
  /// The answer is empty if the instance does not run here. There is none if its worker ends first.
  void ask(const AskInstance& question, OnAnswer on_answer);
  /// Brings the workers in line with the ledger. Call it regularly, and after each change.
  void reconcile(Time now);

  /// The archives and checkpoints that work here is waiting for.
  [[nodiscard]] const std::set<leader::FileId>& missing_files() const { return missing_files_; }
  [[nodiscard]] std::vector<pid_t> instance_pids() const;
  /// Fills in what it knows: the instances' progress, and whether workers can start.
  void describe(leader::HostStatus& status, Time now) const;

 private:
  struct RunningInstance {
    std::uint32_t run;
    /// As last sent to the worker.
    PeerList peers;
    pid_t pid = 0;
    InstanceProgress progress{};
    bool stopping = false;
    bool finishing = false;
    std::uint16_t port = 0;
    std::optional<leader::PartitionSplit> split{};
  };
  struct RunningWorker {
    std::map<leader::InstanceId, RunningInstance> instances;
    std::size_t unanswered_plans = 0;
    Time last_busy_at{};
    /// Until then it has not touched the job, so the job is not to blame if it ends.
    bool ready = false;
    bool archive_damaged = false;
    std::string fault{};
    /// By ticket.
    std::map<std::uint64_t, OnAnswer> questions{};

    [[nodiscard]] bool busy() const { return unanswered_plans > 0 || !instances.empty(); }
  };

  RunningWorker& worker_for(const std::string& job);
  void stop_idle_workers(Time now);
  void carry_out(const leader::Assignment& assignment, const leader::ClusterView& view);
  /// Asks for the files that the instance lacks, or reports that they cannot be had. True if it has them all.
  bool fetch_files(const leader::Assignment& assignment, const leader::ClusterView& view);
  /// Returns false if the request has to wait for the job's archive.
  bool dispatch_plan(const leader::PlanRequest& request, const leader::ClusterView& view);
  void postpone_plan(const std::string& job, const std::string& obstacle);
  void on_event(const std::string& job, const WorkerEvent& event);
  /// Forgets the worker, reports its instances, and answers its plan.
  void on_worker_lost(const std::string& job, const std::string& how);
  void set_aside(const std::string& cause);
  void report_running(const std::string& job, leader::InstanceId id, const RunningInstance& instance);
  void report_end(const std::string& job, leader::InstanceId id, const RunningInstance& instance,
                  const InstanceResult& result);

  leader::ClusterNode& node_;
  WorkerLauncher& launcher_;
  FileReplicator& replicator_;
  unsigned cores_;
  std::map<std::string, RunningWorker> workers_;
  std::vector<leader::PlanRequest> waiting_plans_;
  std::set<leader::FileId> missing_files_;
  StartFault fault_;
  Time now_{};
  std::uint64_t tickets_ = 0;
  /// By job, how often its worker has died while it was planning.
  std::map<std::string, std::uint32_t> deaths_while_planning_;
};

}  // namespace litebed::agent
