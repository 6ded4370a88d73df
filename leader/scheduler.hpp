#pragma once

#include <litebed/random.hpp>

#include "leader/attempts.hpp"
#include "leader/migration.hpp"
#include "leader/plan.hpp"

namespace litebed::leader {

/// Starts, retries, migrates and concludes runs, on the leader. Its decisions are ledger records, so a new
/// leader continues where the last one stopped.
///
/// The job with the fewest runs under way goes first, and then the one that has waited longest. A run that
/// does not fit yet may be overtaken. Once only runs that have overtaken it are in its way, the hosts that it
/// needs are held for it, so it waits for at most two runs in a row.
///
/// Brief runs share a core, or it would stand idle while their records go back and forth. Their number rises
/// while they end quickly, and falls back to one as soon as any takes long.
class Scheduler {
 public:
  /// `write` merges a record into the ledger that the views show.
  Scheduler(std::function<void(Record)> write, Random random) : write_(std::move(write)), random_(random) {}

  /// Each request has to be answered by accept(), if only with no plans.
  std::vector<PlanRequest> step(const ClusterView& view);
  void accept(const ClusterView& view, const std::string& id, const std::vector<Plan>& plans);
  /// Call it when this agent stops scheduling. Answers to open requests are then ignored.
  void step_down() { jobs_.clear(); }
  [[nodiscard]] bool is_planning(const std::string& job) const {
    return jobs_.contains(job) && jobs_.at(job).planning;
  }

 private:
  using FreeByHost = std::map<std::string, Resources>;

  /// What the scheduler knows of one job beyond the ledger. A new leader can start without it.
  struct QueuedJob {
    /// Since it was first seen, or since it last began a run.
    Time waiting_since{};
    std::size_t runs_under_way = 0;
    int brief_runs_per_core = 1;
    std::map<std::uint32_t, Restart> restarts{};
    /// By run. Each fits the hosts that take work, once those are idle.
    std::map<std::uint32_t, Plan> portable_plans{};
    /// The hosts that later jobs must leave alone.
    std::vector<std::string> held{};

    bool planning = false;
    /// What it was last planned with, and whether that was too little.
    FreeByHost offered{};
    FreeByHost claimable{};
    bool blocked = false;
    Time postponed_until = -kNever;
  };

  void supervise(const ClusterView& view, const JobEntry& job, QueuedJob& queued);
  /// Adapts `brief_runs_per_core` to how long the attempt has taken.
  void pace(QueuedJob& queued, const RunRecord& attempt, Time now) const;
  void migrate(const ClusterView& view, const JobEntry& job, const RunRecord& attempt);
  /// Lets all jobs be planned again if other hosts take work now.
  void notice_hosts(const ClusterView& view, const std::vector<Host>& hosts);
  [[nodiscard]] std::vector<const JobEntry*> jobs_in_order(const Ledger& ledger) const;
  /// Lets the jobs take the hosts in order. Returns false as soon as one has begun a run.
  bool offer_hosts(const ClusterView& view, std::vector<PlanRequest>& requests);
  /// The portable plan of the job's next run, or null. It makes that of a run that can go on from a
  /// checkpoint.
  static Plan* next_portable_plan(QueuedJob& queued, const std::vector<Host>& hosts);
  [[nodiscard]] std::vector<Host> claimable_hosts(const ClusterView& view, const JobEntry& job,
                                                  const std::set<std::string>& held) const;
  std::optional<PlanRequest> request_plan(const ClusterView& view, const JobEntry& job,
                                          const std::vector<Host>& hosts, const std::set<std::string>& held);
  void begin(const ClusterView& view, const JobEntry& job, const Plan& plan);
  void set_note(const JobEntry& job, const std::string& note);

  std::function<void(Record)> write_;
  Random random_;
  MigrationPolicy migration_;
  std::map<std::string, QueuedJob> jobs_;
  /// By attempt id, for the open runs that this scheduler has begun.
  std::map<RandomId, Time> begun_at_;
  /// The hosts that take work, each with those that it cannot reach.
  std::map<std::string, std::vector<std::string>> known_hosts_;
};

}  // namespace litebed::leader
