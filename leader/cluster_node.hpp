#pragma once

#include "leader/failure_detector.hpp"
#include "leader/replica_tracker.hpp"
#include "leader/scheduler.hpp"

namespace litebed::leader {

struct ElectionCall {};
struct ElectionAnswer {};
struct RecordBatch {
  std::vector<Record> records;
};
/// Asks for the records that the sender lacks.
struct SyncRequest {
  LedgerDigests digests;
};
/// A job that has just been submitted. It is repeated until the JobReceipt comes.
struct JobAnnouncement {
  JobRecord record;
};
struct JobReceipt {
  std::string job;
};

/// To or from the ClusterNode of the agent `peer`. Messages may be lost, late or repeated.
struct Message {
  std::string peer;
  std::variant<Heartbeat, ElectionCall, ElectionAnswer, RecordBatch, SyncRequest, JobAnnouncement, JobReceipt>
      body;
  /// It has come through a third agent.
  bool relayed = false;
};

/// The I/O that a ClusterNode asks its agent to do.
struct Actions {
  /// These must be on disk before a RecordBatch in `to_send` leaves.
  std::vector<Record> to_store;
  std::vector<Message> to_send;
  std::vector<PlanRequest> to_plan;
};

/// One agent's part in the cluster protocol: failure detection, the election, ledger replication, and
/// scheduling while it leads. It does no I/O and reads no clock, so tests can simulate a whole cluster.
///
/// A record goes straight to all peers. Heartbeats carry a digest of the ledger, and an agent whose digest
/// stays different from a peer's asks that peer for what it lacks.
///
/// An agent that reaches at most half of the members suspects itself: for the grace period it decides
/// nothing.
class ClusterNode {
 public:
  /// `self.incarnation` seeds its random numbers. `seeds` are peers that the ledger may not know yet.
  ClusterNode(MemberRecord self, const std::vector<std::string>& seeds, Ledger ledger, Time grace, Time now);
  ClusterNode(const ClusterNode&) = delete;
  ClusterNode& operator=(const ClusterNode&) = delete;

  void receive(const Message& message, Time now);
  /// Call it at least ten times a second, and after every other change.
  void tick(Time now);
  void set_host_status(HostStatus status);
  /// Gives the record a write id, merges it, and queues it for the disk and all peers that are up.
  void write(Record record);
  /// Records that this agent has the file, or has lost it.
  void record_own_copy(FileCopy copy, bool held);
  /// Records that this agent has been asked to stop, so that the runs that it loses are not blamed.
  void retire();
  void accept_plans(const std::string& job, const std::vector<Plan>& plans) {
    scheduler_.accept(view(), job, plans);
  }
  [[nodiscard]] bool is_planning(const std::string& job) const { return scheduler_.is_planning(job); }
  Actions take_actions();

  /// For a job that was submitted here; call it until it is true. Then the job's archive is on two disks, or
  /// on all that can take it, and every agent that is up lists the job.
  bool secure_job(const JobEntry& job);

  [[nodiscard]] const MemberRecord& self() const { return self_; }
  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  [[nodiscard]] const std::string& leader() const { return election_.leader(); }
  [[nodiscard]] ClusterView view() const;
  [[nodiscard]] const std::string& next_hop(const std::string& peer) const {
    return detector_.next_hop(peer);
  }
  /// Whether it has run long enough for a silent peer to count as down, and has caught up with the others'
  /// ledgers (or has waited the longest time for that). Once true it stays true.
  [[nodiscard]] bool synchronized() const { return synchronized_; }
  /// Whether it is in the minority, or has been away, so that another agent may know better.
  [[nodiscard]] bool may_be_behind() const { return in_minority_since_ || catching_up_since_; }
  ReplicaTracker::Duties replica_duties() {
    return synchronized_ ? replicas_.duties_of(self_.name, view()) : ReplicaTracker::Duties();
  }

 private:
  /// Of a job that was submitted here.
  struct Receipts {
    std::set<std::string> from;
    Time announced_at = -kNever / 2;
  };

  void handle(const Message& message, const Heartbeat& heartbeat);
  void handle(const Message& message, ElectionCall /*call*/) {
    actions_.to_send.push_back({message.peer, ElectionAnswer{}});
  }
  void handle(const Message& /*message*/, ElectionAnswer /*answer*/) { election_.on_answer(now_); }
  void handle(const Message& message, const RecordBatch& batch);
  void handle(const Message& message, const SyncRequest& request) {
    send_records(message.peer, ledger_.records_differing_from(request.digests));
  }
  void handle(const Message& message, const JobAnnouncement& announcement);
  void handle(const Message& message, const JobReceipt& receipt);
  bool merge(const Record& record);
  void advance_to(Time now);
  void assess_contact();
  [[nodiscard]] Fitness own_fitness() const;
  void hold_election();
  [[nodiscard]] bool suspects_itself() const {
    return in_minority_since_ && now_ - *in_minority_since_ <= grace_;
  }
  /// Not forgotten, and not stopped on request.
  [[nodiscard]] bool is_expected(const std::string& peer) const;
  Heartbeat next_heartbeat();
  void send_records(const std::string& to, const std::vector<Record>& records);
  void catch_up();
  void announce_self();

  MemberRecord self_;
  Ledger ledger_;
  Time grace_;
  Random random_;
  FailureDetector detector_;
  Election election_;
  Scheduler scheduler_;
  ReplicaTracker replicas_;
  HostStatus host_status_;
  Time now_;
  Time started_at_;
  Time next_heartbeat_at_;
  Time next_catch_up_;
  std::uint64_t heartbeats_ = 0;
  /// By peer, since when its digest has differed from this ledger's.
  std::map<std::string, Time> differs_since_;
  bool synchronized_ = false;
  std::optional<Time> in_minority_since_;
  /// Set when it may have missed records, until its digest matches all peers' again.
  std::optional<Time> catching_up_since_;
  bool leads_ = false;
  std::map<std::string, Receipts> receipts_;

  std::vector<Record> written_;
  Actions actions_;
};

}  // namespace litebed::leader
