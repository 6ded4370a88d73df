#pragma once

#include <deque>

#include "support/simulated_host.hpp"

namespace litebed::test {

/// Hosts with real agents, and a model of their network and their runs. It knows what has really happened,
/// and notes in `violations` when an agent decides something that the facts do not justify.
class SimulatedCluster {
 public:
  static constexpr Time kStep = std::chrono::milliseconds(100);

  /// How the runs of a job behave.
  struct JobModel {
    std::uint32_t runs = 1;
    Time length = std::chrono::seconds(1);
    std::size_t hosts = 1;
    Time checkpoint = kNever;
    /// Of each partition. A host has two.
    double cores = 1;
  };

  SimulatedCluster(std::uint64_t seed, std::size_t count, Time grace_period = leader::kDefaultGrace);
  ~SimulatedCluster();

  void run_for(Time length);
  /// Returns whether the condition came true in time.
  bool run_until(const std::function<bool()>& condition, Time longest);
  std::string submit(SimulatedHost& host, const JobModel& model);
  void cancel(SimulatedHost& host, const std::string& job);
  static void drain(SimulatedHost& host, const std::string& name, bool draining);
  /// Messages from `from` to `to` are lost until then.
  void cut(const SimulatedHost& from, const SimulatedHost& to, Time until) {
    cut_until_[{&from, &to}] = until;
  }
  /// The same, between one host and all others, in both directions.
  void isolate(const SimulatedHost& host, Time until);

  [[nodiscard]] std::vector<std::string> names() const;
  SimulatedHost& named(const std::string& name) { return hosts[std::stoul(name.substr(1))]; }
  /// What the agents that run take for their leaders.
  [[nodiscard]] std::set<std::string> leaders() const;
  /// The job as the first running agent has it.
  [[nodiscard]] const leader::JobEntry& job(const std::string& id) const;
  /// The time that the attempt's partitions have run, its checkpoint's included.
  [[nodiscard]] Time progress_of(const leader::RunRecord& attempt) const {
    return attempts_.at(attempt.attempt_id).progress;
  }

  /// Prints it with the time, if `is_traced`.
  void trace(const SimulatedHost& host, const std::string& event) const;

  // For the hosts.
  void transmit(const SimulatedHost& from, const std::string& to, agent::PeerMessage message);
  std::vector<leader::Plan> plan(const leader::PlanRequest& request);
  void on_instance_killed(const SimulatedHost::Instance& instance);
  void on_instance_stopped(const SimulatedHost::Instance& instance);
  /// The attempt that wrote the file has lost its result, unless another disk has it.
  void on_file_lost(const std::string& file);
  void on_record(const SimulatedHost& host, const leader::Record& record);

  Random random;
  const Time grace;
  Time now{};
  bool is_traced = false;
  double loss = 0;
  Time longest_delay{};
  std::set<std::string> acknowledged;
  std::set<std::string> cancelled;
  std::vector<std::string> violations;
  /// For telling whether the faults reach what they are meant to.
  struct {
    std::size_t restarts = 0;
    std::size_t resumptions = 0;
    std::size_t moves = 0;
  } counts;
  std::deque<SimulatedHost> hosts;

 private:
  /// What has really become of an attempt.
  struct Attempt {
    leader::RunRecord record;
    Time progress{};
    std::uint32_t checkpoints = 0;
    /// By partition.
    std::vector<leader::InstanceId> owners{};
    /// Hosts that have had a part in it, with the incarnation that they had it in.
    std::set<std::pair<std::string, leader::RandomId>> hosts{};
    /// A worker of it has been killed, or could not start, or its result has been lost.
    bool has_lost_worker = false;
    bool has_finished = false;
  };

  void advance_runs();
  void advance(Attempt& attempt, const std::map<leader::InstanceId, SimulatedHost*>& running);
  void move_partition(Attempt& attempt, const std::map<leader::InstanceId, SimulatedHost*>& running);
  void note_contact();
  void check_new_attempt(const SimulatedHost& host, const leader::RunRecord& record);
  [[nodiscard]] bool is_cut(const SimulatedHost& from, const SimulatedHost& to) const;
  /// Whether the facts allow giving it up.
  bool may_be_given_up(const Attempt& attempt);

  std::map<std::pair<const SimulatedHost*, const SimulatedHost*>, Time> cut_until_;
  std::multimap<Time, std::pair<SimulatedHost*, agent::PeerMessage>> in_flight_;
  std::map<std::string, JobModel> models_;
  std::map<leader::RandomId, Attempt> attempts_;
  std::map<leader::InstanceId, leader::RandomId> attempt_of_;
  /// By pair of hosts: since when the two have lacked contact, and when that last had lasted the grace
  /// period.
  struct Contact {
    Time lost_since = kNever;
    Time last_lost{};
    Time gone_at = -kNever;
  };
  std::map<std::pair<std::string, std::string>, Contact> contact_;
};

}  // namespace litebed::test
