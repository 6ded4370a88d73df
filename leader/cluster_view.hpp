#pragma once

#include <functional>

#include <litebed/units.hpp>

#include "leader/ledger/ledger.hpp"

namespace litebed::leader {

/// What an agent reports about its host in each heartbeat.
struct HostStatus {
  double load = 0;
  /// The disk is full, or a write to it has just failed.
  bool disk_full = false;
  /// Why the host could not start a worker or write a file. It is empty once that has worked again.
  std::string fault{};
  /// It takes no work for now, because of that fault.
  bool set_aside = false;
  /// The instances that do not keep up with the real clock.
  std::vector<InstanceId> late_instances{};
  /// The share of their runs that its instances have done, where that is known.
  std::map<InstanceId, double> progress{};
  /// The peers that it has for a while heard only through others.
  std::vector<std::string> cut_off_from{};
  /// The jobs whose results are on its disk, but which its ledger has lost.
  std::vector<std::string> unlisted_jobs{};
  /// What clients of this agent want all hosts to try, before they submit a job.
  std::vector<PythonImports> python_asked{};
  /// What it has tried of those and of the active jobs' imports: why they failed, or else an empty text.
  std::map<PythonImports, std::string> python_faults{};
};

/// Which of the hosts that are up have a Python that fits a job.
struct PythonSurvey {
  std::vector<std::string> fitting{};
  /// By host, why its Python does not fit.
  std::map<std::string, std::string> faults{};
  std::vector<std::string> untried{};

  /// Each fault once, after the hosts that have it.
  [[nodiscard]] std::string describe_faults() const;
};

/// The cluster as one agent sees it at one moment: its ledger, and which members are up. A member that is
/// not up is first only down, which changes nothing for its runs, and then gone.
struct ClusterView {
  const Ledger& ledger;
  /// The members that are up.
  std::map<std::string, HostStatus> up;
  /// The members that have been unreachable for the grace period, or have been forgotten.
  std::set<std::string> gone;
  /// At most half of the members are up, so the fault may well be on this side.
  bool in_minority;
  Time now;
  /// The agent whose view it is.
  std::string self{};

  [[nodiscard]] bool takes_work(const std::string& host) const {
    return up.contains(host) && !up.at(host).disk_full && !up.at(host).set_aside &&
           !ledger.drain(host).draining;
  }

  /// The instance's agent was asked to stop.
  [[nodiscard]] bool has_retired(const PartitionInstance& instance) const;
  /// The instance's agent is known to have ended, and its workers with it.
  [[nodiscard]] bool agent_has_ended(const PartitionInstance& instance) const;
  [[nodiscard]] bool host_lost(const PartitionInstance& instance) const {
    return agent_has_ended(instance) || gone.contains(instance.host);
  }
  /// An owner of one of the attempt's partitions that has not ended and whose host is lost; or null.
  [[nodiscard]] const PartitionInstance* lost_owner(const JobEntry& job, const RunRecord& attempt) const;

  using AttemptFilter = std::function<bool(const RunRecord&)>;
  /// By host, the instances that have not ended, of the attempts that have lost no host.
  [[nodiscard]] std::map<std::string, std::vector<const PartitionInstance*>> running_instances(
      const AttemptFilter& left_out = {}) const;
  /// The hosts that take work, less what those instances have reserved.
  [[nodiscard]] std::vector<Host> hosts(const AttemptFilter& left_out = {}) const;

  /// What the hosts are to try: the imports of the active jobs, and those that clients ask about.
  [[nodiscard]] std::set<PythonImports> python_wanted() const;
  [[nodiscard]] PythonSurvey survey_python(const PythonImports& imports) const;
  /// Those of the hosts that have what the job's plugins need.
  [[nodiscard]] std::vector<Host> able_to_run(const JobEntry& job, std::vector<Host> hosts) const;
  /// The survey for the job in Python that the leader has to be able to plan; empty if there is none. It is
  /// one job and the same at all agents, since no host may fit two. Of those that some host can run, it is
  /// the oldest with runs that have not begun, or else the oldest.
  [[nodiscard]] PythonSurvey survey_for_leader() const;

  /// The copies of a file on hosts that are up.
  [[nodiscard]] std::vector<const FileCopy*> reachable_copies(const JobEntry& job,
                                                              const std::string& file) const;
  /// The host's unlisted jobs that this ledger lacks too. None if the host is down.
  [[nodiscard]] std::vector<std::string> unlisted_jobs(const std::string& host) const;
  /// No host has the file, but for those that are gone.
  [[nodiscard]] bool is_lost(const JobEntry& job, const std::string& file) const;
  /// A file is kept on two hosts that are not draining. If there are fewer, a draining one has the second
  /// copy. Returns the hosts that still have to copy it.
  [[nodiscard]] std::vector<std::string> missing_replica_hosts(const JobEntry& job,
                                                               const std::string& file) const;
  /// One copy is enough only if no other host can take one, and none is merely down.
  [[nodiscard]] bool is_replicated(const JobEntry& job, const std::string& file) const;
};

}  // namespace litebed::leader
