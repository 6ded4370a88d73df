// Random schedules of faults on a simulated cluster. $LITEBED_SCHEDULES chooses their seeds, as FIRST-END.
// A single schedule prints its faults, and each record as it reaches each agent.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "io/system/machine.hpp"
#include "support/simulated_cluster.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;
using RunState = leader::RunRecord::State;

/// Applies one random fault or user's action after the other, and then ends all faults.
class FaultSchedule {
 public:
  explicit FaultSchedule(SimulatedCluster& cluster) : cluster_(cluster) {}

  void run() {
    cluster_.run_for(1s);
    cluster_.loss = random_.chance(0.5) ? 0 : 0.05 * random_.uniform();
    cluster_.longest_delay = up_to(150ms);
    any_host().cannot_start_workers = random_.chance(0.15);
    for (int step = 0; step < 12; ++step) {
      SimulatedHost& host = any_host();
      if (!host.is_running()) {
        host.start();
      } else if (!host.is_paused()) {
        step < 2 || random_.chance(0.35) ? act_as_user(host) : inject_fault(host);
      }
      cluster_.run_for(up_to(2s));
    }
    cluster_.loss = 0;
    for (SimulatedHost& host : cluster_.hosts) {
      if (!host.is_running()) host.start();
    }
    cluster_.run_until([&] { return cluster_.now > faults_end_at_; }, 1h);
    cluster_.run_for(2s);
    for (const std::string& name : cluster_.names()) SimulatedCluster::drain(cluster_.hosts[0], name, false);
  }

  /// How many workers and agents have been killed or cut off, each of which may cost a run an attempt.
  std::size_t blows = 0;

 private:
  Time up_to(Time longest) { return Time(random_.below(static_cast<std::uint64_t>(longest.count()))); }
  SimulatedHost& any_host() { return cluster_.hosts[random_.below(cluster_.hosts.size())]; }
  /// Mostly shorter than the grace period.
  Time fault_end() {
    const Time end = cluster_.now + up_to(random_.chance(0.7) ? cluster_.grace - 2s : 2 * cluster_.grace);
    faults_end_at_ = std::max(faults_end_at_, end);
    return end;
  }

  void act_as_user(SimulatedHost& host) {
    const double choice = random_.uniform();
    if (choice < 0.6 || jobs_.empty()) {
      jobs_.push_back(cluster_.submit(host, {.runs = static_cast<std::uint32_t>(1 + random_.below(3)),
                                             .length = up_to(10s),
                                             .hosts = random_.chance(0.5) ? 1 : 2 + random_.below(2),
                                             .checkpoint = random_.chance(0.3) ? 1s : kNever}));
    } else if (choice < 0.7) {
      cluster_.cancel(host, jobs_[random_.below(jobs_.size())]);
    } else {
      SimulatedCluster::drain(host, any_host().name, choice < 0.93);
    }
  }

  void inject_fault(SimulatedHost& host) {
    const std::uint64_t kind = random_.below(11);
    blows += kind < 8 ? 1 : 0;
    const Time end = fault_end();
    cluster_.trace(host, fmt::format("has fault {} until {:.1f}", kind, to_seconds(end)));
    if (kind == 0) {
      host.crash();
    } else if (kind == 1) {
      host.kill_worker();
    } else if (kind == 2) {
      host.paused_until = end;
      host.pause_stops_workers = random_.chance(0.5);
    } else if (kind == 3) {
      cluster_.cut(host, any_host(), end);
    } else if (kind == 4) {
      const bool is_deaf = random_.chance(0.5);
      for (const SimulatedHost& other : cluster_.hosts)
        is_deaf ? cluster_.cut(other, host, end) : cluster_.cut(host, other, end);
    } else if (kind == 5) {
      split_network(end);
    } else if (kind == 6 && may_lose_disk(host)) {
      host.crash();
      host.lose_disk();
    } else if (kind == 7 && may_lose_disk(host) && !host.files.empty()) {
      host.damage(std::next(host.files.begin(), static_cast<std::ptrdiff_t>(random_.below(host.files.size())))
                      ->first);
    } else if (kind == 8) {
      host.disk_stalled_until = std::min(end, cluster_.now + cluster_.grace - 1s);
    } else if (kind > 8) {
      for (SimulatedHost& each : cluster_.hosts) {
        if (each.is_running() && (kind == 9 || &each == &host)) each.upgrade();
      }
    }
  }

  void split_network(Time end) {
    std::set<const SimulatedHost*> side;
    for (const SimulatedHost& host : cluster_.hosts) {
      if (random_.chance(0.5)) side.insert(&host);
    }
    for (const SimulatedHost& from : cluster_.hosts) {
      for (const SimulatedHost& to : cluster_.hosts) {
        if (side.contains(&from) != side.contains(&to)) cluster_.cut(from, to, end);
      }
    }
  }

  /// Two copies protect against the loss of one disk, and only once the second has been made.
  bool may_lose_disk(const SimulatedHost& host) {
    const auto has_other_copy = [&](const auto& file) {
      return std::any_of(cluster_.hosts.begin(), cluster_.hosts.end(), [&](const SimulatedHost& other) {
        const leader::JobEntry* job = other.journal.find(file.first.first);
        return &other != &host && job != nullptr && job->is_held_by(file.first.second, other.name);
      });
    };
    // An unacknowledged job may be lost, and a result that is not yet the run's may be computed again.
    const auto is_safe = [&](const auto& file) {
      const leader::JobEntry* job = host.node->ledger().find(file.first.first);
      if (job == nullptr || has_other_copy(file)) return true;
      if (file.first.second == leader::kArchiveFile) return false;
      return job->copies.contains(file.first.second) &&
             !host.node->view().missing_replica_hosts(*job, file.first.second).empty() &&
             job->runs_over() == 0 && cluster_.leaders().size() == 1;
    };
    return std::all_of(host.files.begin(), host.files.end(), is_safe) && !std::exchange(has_lost_disk_, true);
  }

  SimulatedCluster& cluster_;
  Random& random_ = cluster_.random;
  std::vector<std::string> jobs_;
  Time faults_end_at_{};
  bool has_lost_disk_ = false;
};

/// What is amiss with the files of a job that has ended; empty if nothing is.
std::string flaw_in_files(const SimulatedCluster& cluster, const leader::JobEntry& job) {
  std::vector<std::string> files{leader::kArchiveFile};
  for (const auto& [run, attempts] : job.runs) {
    if (job.run(run).state != RunState::done) continue;
    for (const leader::PartitionInstance& instance : job.run(run).instances) {
      if (job.has_ended(instance.id))
        files.insert(files.end(), job.report(instance.id)->files.begin(),
                     job.report(instance.id)->files.end());
    }
  }
  for (const std::string& file : files) {
    const auto has_it = [&](const SimulatedHost& host) {
      const auto found = host.files.find({job.record.job, file});
      return found != host.files.end() && found->second == "#" + file;
    };
    if (std::count_if(cluster.hosts.begin(), cluster.hosts.end(), has_it) < 2)
      return file + " is not on two disks";
  }
  for (const auto& [run, checkpoints] : job.checkpoint_files) {
    if (!checkpoints.empty()) return "a checkpoint is left";
  }
  return "";
}

/// Empty once there is one leader and one ledger, every acknowledged job has ended, and nothing runs.
std::string why_unsettled(const SimulatedCluster& cluster) {
  const leader::Ledger& ledger = cluster.hosts[0].journal;
  for (const SimulatedHost& host : cluster.hosts) {
    if (host.journal.digest() != ledger.digest()) return "the ledgers differ";
    if (!host.instances.empty()) return host.name + " still runs something";
  }
  if (cluster.leaders().size() != 1 || cluster.leaders().contains("")) return "there is not one leader";
  for (const std::string& id : cluster.acknowledged) {
    if (ledger.find(id) == nullptr) return id + " is lost";
    if (ledger.active().contains(id)) return id + " has not ended: " + ledger.find(id)->record.note;
    if (const std::string flaw = flaw_in_files(cluster, *ledger.find(id)); !flaw.empty())
      return fmt::format("{}: {}", id, flaw);
  }
  return "";
}

TEST(Simulation, UnderAnyFaultsNoSoundRunStartsAgainAndEachHasOneResultOnTwoDisks) {
  std::uint64_t first = 0;
  std::uint64_t end = 2000;
  if (const std::string chosen = io::environment("LITEBED_SCHEDULES"); !chosen.empty()) {
    first = std::stoull(chosen);
    end = std::stoull(chosen.substr(chosen.find('-') + 1));
  }
  std::size_t done = 0;
  decltype(SimulatedCluster::counts) counts;
  for (std::uint64_t seed = first; seed < end; ++seed) {
    SCOPED_TRACE(fmt::format("LITEBED_SCHEDULES={}-{}", seed, seed + 1));
    SimulatedCluster cluster(seed, 2 + seed % 4, 6s);
    cluster.is_traced = end == first + 1;
    FaultSchedule schedule(cluster);
    schedule.run();
    cluster.run_until([&] { return why_unsettled(cluster).empty(); }, 5min);
    EXPECT_EQ(why_unsettled(cluster), "");
    EXPECT_THAT(cluster.violations, testing::IsEmpty());
    for (const std::string& id : cluster.acknowledged) {
      for (const auto& [run, attempts] : cluster.job(id).runs) {
        const leader::RunRecord& result = attempts.back();
        done += result.state == RunState::done ? 1U : 0U;
        if (result.state == RunState::failed) {
          EXPECT_GE(schedule.blows, leader::kMaxAttempts) << result.error;
        }
        EXPECT_TRUE(result.state != RunState::cancelled || cluster.cancelled.contains(id));
      }
    }
    counts = {counts.restarts + cluster.counts.restarts, counts.resumptions + cluster.counts.resumptions,
              counts.moves + cluster.counts.moves};
  }
  fmt::print("{} schedules, {} runs done, {} restarts, {} from a checkpoint, {} migrations\n", end - first,
             done, counts.restarts, counts.resumptions, counts.moves);
  if (end - first >= 200) {
    EXPECT_GT(std::min({done, counts.restarts, counts.resumptions, counts.moves}), 0U)
        << "the faults miss their aim";
  }
}

}  // namespace
}  // namespace litebed::test
