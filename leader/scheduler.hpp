#pragma once

#include <functional>

#include <litebed/random.hpp>

#include "leader/migration.hpp"

namespace litebed::leader {

/// Asks for these runs to be mapped onto hosts. That needs the job's inputs and plugins, so the job's worker
/// does it.
struct PlanRequest {
  std::string job;
  std::vector<std::uint32_t> runs;
  std::uint32_t spread = 0;
  std::vector<Host> usable;
  /// Includes the hosts that are down or draining, which may come back.
  std::vector<Host> all;
};

/// Where one run is to go, or why it cannot start.
struct Plan {
  /// `waits`: the hosts have no room yet. `postponed`: the leader's host has a problem, such as a full disk.
  enum class Verdict : std::uint8_t { placed, waits, refused, postponed };

  std::uint32_t run = 0;
  Verdict verdict = Verdict::placed;
  std::string reason{};
  /// By partition.
  std::vector<std::string> hosts{};
  std::vector<Resources> reserved{};
  std::vector<std::uint16_t> placement{};
  std::vector<std::string> notices{};
  double seconds = 0;
};

/// Starts, retries, migrates and concludes runs, on the leader. Its decisions are ledger records, so a new
/// leader continues where the last one stopped. The job with the fewest runs under way goes first, then the
/// oldest; a job that does not fit yet holds up no other.
class Scheduler {
 public:
  /// `write` merges a record into the ledger that the views show.
  Scheduler(std::function<void(Record)> write, Random random) : write_(std::move(write)), random_(random) {}

  /// Each request has to be answered by accept(), if only with no plans.
  std::vector<PlanRequest> step(const ClusterView& view);
  void accept(const ClusterView& view, const std::string& id, const std::vector<Plan>& plans);
  /// Call it when this agent stops leading. Answers to open requests are then ignored.
  void step_down() { jobs_.clear(); }
  [[nodiscard]] bool is_planning(const std::string& job) const {
    return jobs_.contains(job) && jobs_.at(job).planning;
  }

 private:
  /// The state of one job's planning. It only saves work, so a new leader can start without it.
  struct JobPlanning {
    bool planning = false;
    /// What was free when it was last planned, and whether that was too little.
    std::map<std::string, Resources> offered;
    bool blocked = false;
    /// Every run before this one has begun.
    std::uint32_t next_run = 0;
    Time postponed_until = -kNever;
  };

  void supervise(const ClusterView& view, const JobEntry& job);
  std::optional<PlanRequest> request_plan(const ClusterView& view, const JobEntry& job,
                                          const std::vector<Host>& hosts);
  bool begin(const ClusterView& view, const JobEntry& job, const Plan& plan);
  void set_note(const JobEntry& job, const std::string& note);

  std::function<void(Record)> write_;
  Random random_;
  MigrationPolicy migration_;
  std::map<std::string, JobPlanning> jobs_;
};

}  // namespace litebed::leader
