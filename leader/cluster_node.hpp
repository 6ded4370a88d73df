#pragma once

#include "leader/election.hpp"
#include "leader/scheduler.hpp"

namespace litebed::leader {

struct Heartbeat {
  RandomId incarnation = 0;
  bool leads = false;
  RandomId digest = 0;
  HostStatus vitals;
};
struct ElectionCall {};
struct ElectionAnswer {};

/// Messages between agents may be lost, late or repeated.
struct Message {
  std::string peer;
  /// An inventory asks for the records that its sender lacks.
  std::variant<Heartbeat, ElectionCall, ElectionAnswer, std::vector<Record>, LedgerDigests> body;
};

struct Actions {
  /// These go to disk before the messages leave.
  std::vector<Record> to_store;
  std::vector<Message> to_send;
  std::vector<PlanRequest> to_plan;
};

/// One agent's mind: who is up, who leads, the ledger, and the scheduler if it is the leader.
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
  /// At least ten times a second, and after anything has happened.
  void tick(Time now);
  void set_host_status(HostStatus vitals) { host_status_ = std::move(vitals); }
  /// Stamps a record and makes it known.
  void write(Record record);
  /// Writes that this agent has the file, or has lost it.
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
  /// Whether it has run long enough to tell a peer that is down from one that it has not heard yet, and has
  /// caught up with the others.
  [[nodiscard]] bool synchronized() const { return synchronized_; }
  /// The files that it is this agent's turn to keep a copy of, by job.
  std::vector<std::pair<std::string, std::string>> files_to_replicate();

 private:
  struct PeerState {
    Time heard_at = -kNever / 2;
    Heartbeat last{};
    std::optional<Time> differs_since{};
  };

  void on_heartbeat(const std::string& from, const Heartbeat& heartbeat);
  void on_records(const std::vector<Record>& records);
  bool merge(const Record& record);
  void send_heartbeat(const std::string& to);
  void send_records(const std::string& to, const std::vector<Record>& records);
  void catch_up();
  void announce_self();
  [[nodiscard]] bool is_up(const PeerState& peer) const { return now_ - peer.heard_at <= kFailureTimeout; }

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
  bool schedules_ = false;

  std::vector<Record> written_;
  Actions actions_;
  /// Files that may have too few copies, and which hosts were usable or draining when all were last looked
  /// at.
  std::set<std::pair<std::string, std::string>> files_to_check_;
  std::map<std::string, std::pair<bool, bool>> host_availability_;
};

}  // namespace litebed::leader
