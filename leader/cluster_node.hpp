#pragma once

#include "leader/election.hpp"
#include "leader/scheduler.hpp"

namespace litebed::leader {

/// Sent to every peer at each kHeartbeatInterval.
struct Heartbeat {
  RandomId incarnation = 0;
  bool leads = false;
  LedgerDigest digest = 0;
  HostStatus status;
};
struct ElectionCall {};
struct ElectionAnswer {};
struct RecordBatch {
  std::vector<Record> records;
};
/// Asks for the records that the sender lacks.
struct SyncRequest {
  LedgerDigests digests;
};

/// To or from the ClusterNode of the agent `peer`. Messages may be lost, late or repeated.
struct Message {
  std::string peer;
  std::variant<Heartbeat, ElectionCall, ElectionAnswer, RecordBatch, SyncRequest> body;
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
class ClusterNode {
 public:
  /// `self.incarnation` seeds its random numbers. `seeds` are peers that the ledger may not know yet.
  ClusterNode(MemberRecord self, const std::vector<std::string>& seeds, Ledger ledger, Time now);
  ClusterNode(const ClusterNode&) = delete;
  ClusterNode& operator=(const ClusterNode&) = delete;

  void receive(const Message& message, Time now);
  /// Call it at least ten times a second, and after every other change.
  void tick(Time now);
  void set_host_status(HostStatus status) { host_status_ = std::move(status); }
  /// Gives the record a write id, merges it, and queues it for the disk and all peers that are up.
  void write(Record record);
  /// Records that this agent has the file, or has lost it.
  void record_own_copy(FileCopy copy, bool held);
  void accept_plans(const std::string& job, const std::vector<Plan>& plans) {
    scheduler_.accept(view(), job, plans);
  }
  [[nodiscard]] bool is_planning(const std::string& job) const { return scheduler_.is_planning(job); }
  Actions take_actions();

  [[nodiscard]] const MemberRecord& self() const { return self_; }
  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  [[nodiscard]] const std::string& leader() const { return election_.leader(); }
  [[nodiscard]] ClusterView view() const;
  /// Whether it has run long enough for a silent peer to count as down, and has caught up with the others'
  /// ledgers (or has waited the longest time for that). Once true it stays true.
  [[nodiscard]] bool synchronized() const { return synchronized_; }
  /// The files, as (job, file), that have too few copies and that this agent is chosen to copy.
  std::vector<std::pair<std::string, std::string>> files_to_replicate();

 private:
  struct PeerState {
    Time last_heartbeat_at = -kNever / 2;
    Heartbeat last{};
    std::optional<Time> differs_since{};
  };

  void handle(const std::string& from, const Heartbeat& heartbeat);
  void handle(const std::string& from, ElectionCall /*call*/) {
    actions_.to_send.push_back({from, ElectionAnswer{}});
  }
  void handle(const std::string& /*from*/, ElectionAnswer /*answer*/) { election_.on_answer(now_); }
  void handle(const std::string& from, const RecordBatch& batch);
  void handle(const std::string& from, const SyncRequest& request) {
    send_records(from, ledger_.records_differing_from(request.digests));
  }
  bool merge(const Record& record);
  void send_heartbeat(const std::string& to);
  void send_records(const std::string& to, const std::vector<Record>& records);
  void catch_up();
  void announce_self();
  [[nodiscard]] bool is_up(const PeerState& peer) const {
    return now_ - peer.last_heartbeat_at <= kFailureTimeout;
  }

  MemberRecord self_;
  Ledger ledger_;
  Random random_;
  Election election_;
  Scheduler scheduler_;
  HostStatus host_status_;
  std::map<std::string, PeerState> peers_;
  Time now_;
  Time started_at_;
  Time next_heartbeat_;
  Time next_catch_up_;
  bool synchronized_ = false;
  std::optional<Time> leads_since_;
  /// It leads, and has caught up with its peers since it took over.
  bool schedules_ = false;

  std::vector<Record> written_;
  Actions actions_;
  /// Files that may have too few copies.
  std::set<std::pair<std::string, std::string>> files_to_check_;
  /// By host, whether it was usable and whether it was draining. A change makes all files be checked again.
  std::map<std::string, std::pair<bool, bool>> host_availability_;
};

}  // namespace litebed::leader
