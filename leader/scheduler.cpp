#include "leader/scheduler.hpp"

#include "leader/attempts.hpp"

namespace litebed::leader {
namespace {

constexpr std::size_t kMaxPlanners = 2;
constexpr std::size_t kMaxRunsPerPlan = 16;

}  // namespace

std::vector<PlanRequest> Scheduler::step(const ClusterView& view) {
  const Ledger& ledger = view.ledger;
  for (const std::string& id : std::set(ledger.active())) supervise(view, ledger.jobs().at(id));
  std::erase_if(jobs_, [&](const auto& job) {
    return !ledger.active().contains(job.first) || ledger.jobs().at(job.first).state() == JobState::cancelled;
  });

  std::vector<const JobEntry*> queue;
  for (const std::string& id : ledger.active()) {
    if (ledger.jobs().at(id).state() != JobState::cancelled) queue.push_back(&ledger.jobs().at(id));
  }
  const auto order = [](const JobEntry* job) {
    const auto under_way = std::count_if(job->open.begin(), job->open.end(), [&](std::uint32_t run) {
      return job->runs.at(run).state == RunRecord::State::running;
    });
    return std::pair(under_way, job->record.submitted);
  };
  std::stable_sort(queue.begin(), queue.end(),
                   [&](const JobEntry* a, const JobEntry* b) { return order(a) < order(b); });

  const std::vector<Host> hosts = view.hosts();
  auto planners = static_cast<std::size_t>(
      std::count_if(jobs_.begin(), jobs_.end(), [](const auto& job) { return job.second.planning; }));
  std::vector<PlanRequest> requests;
  for (const JobEntry* job : queue) {
    if (planners == kMaxPlanners) break;
    if (auto request = request_plan(view, *job, hosts)) {
      requests.push_back(std::move(*request));
      ++planners;
    }
  }
  return requests;
}

void Scheduler::supervise(const ClusterView& view, const JobEntry& job) {
  for (const std::uint32_t index : std::set(job.open)) {
    const RunRecord& run = job.runs.at(index);
    if (auto next = next_run_record(view, job, run)) {
      migration_.forget(run);
      write_(std::move(*next));
      continue;
    }
    if (run.state != RunRecord::State::running || job.state() == JobState::cancelled) continue;
    if (const auto pinned = pinned_partitions(job, run);
        !pinned.empty() && job.open.size() == 1 && job.runs.size() == job.runs_wanted()) {
      set_note(job, pinned.back());
    }
    if (auto instance = migration_.propose_move(view, job, run)) {
      RunRecord grown = run;
      instance->id = random_() | 1U;  // 0 means none
      grown.instances.push_back(std::move(*instance));
      write_(std::move(grown));
    }
  }
}

std::optional<PlanRequest> Scheduler::request_plan(const ClusterView& view, const JobEntry& job,
                                                   const std::vector<Host>& hosts) {
  const JobRecord& record = job.record;
  JobPlanning& state = jobs_[record.job];
  if (state.planning || view.now < state.postponed_until) return std::nullopt;

  PlanRequest request{record.job, {}, record.spread, hosts, {}};
  for (const std::uint32_t run : job.open) {
    if (job.runs.at(run).state == RunRecord::State::lost) request.runs.push_back(run);
  }
  for (std::uint32_t run = state.next_run; run < record.runs && request.runs.size() < kMaxRunsPerPlan;
       ++run) {
    if (!job.runs.contains(run) && !std::binary_search(record.skipped.begin(), record.skipped.end(), run)) {
      request.runs.push_back(run);
    } else if (run == state.next_run) {
      ++state.next_run;
    }
  }
  if (request.runs.empty()) return std::nullopt;
  if (hosts.empty() || view.reachable_copies(job, kArchiveFile).empty()) {
    set_note(job, hosts.empty() ? "waits for a host that is neither draining nor out of disk space"
                                : "waits for a host that has its archive");
    return std::nullopt;
  }

  std::map<std::string, Resources> offered;
  for (const Host& host : hosts) offered[host.name] = host.free;
  const auto is_new_room = [&](const Host& host) {
    return !state.offered.contains(host.name) || !state.offered.at(host.name).holds(host.free);
  };
  // A job that did not fit is planned again only if a host has more room, or if one has left, since the run
  // then needs fewer hosts to spread over.
  if (state.blocked && offered.size() >= state.offered.size() &&
      std::none_of(hosts.begin(), hosts.end(), is_new_room)) {
    return std::nullopt;
  }
  state = {true, std::move(offered), false, state.next_run};
  for (const auto& [name, member] : view.ledger.members())
    request.all.push_back({name, member.capacity, member.capacity});
  return request;
}

void Scheduler::accept(const ClusterView& view, const std::string& id, const std::vector<Plan>& plans) {
  const JobEntry* job = view.ledger.find(id);
  if (!is_planning(id) || job == nullptr) return;
  JobPlanning& state = jobs_.at(id);
  state.planning = false;
  if (job->state() == JobState::cancelled) return;
  for (const Plan& plan : plans) {
    if (plan.verdict == Plan::Verdict::postponed) {
      state.postponed_until = view.now + std::chrono::seconds(5);
      return set_note(*job, plan.reason);
    }
    if (plan.verdict == Plan::Verdict::waits) {
      state.blocked = true;
      return set_note(*job, job->open.empty() ? plan.reason : "");
    }
    if (!begin(view, *job, plan)) return;
    for (std::size_t partition = 0; partition < plan.hosts.size(); ++partition) {
      state.offered[plan.hosts[partition]] -= plan.reserved[partition];
    }
    set_note(*job, "");
  }
}

/// False if the plan is out of date.
bool Scheduler::begin(const ClusterView& view, const JobEntry& job, const Plan& plan) {
  RunRecord run{job.record.job, plan.run};
  if (const auto earlier = job.runs.find(plan.run); earlier != job.runs.end()) {
    if (earlier->second.state != RunRecord::State::lost) return false;
    run.attempt = earlier->second.attempt;
    run.remarks = earlier->second.remarks;
  }
  ++run.attempt;
  run.attempt_id = random_();
  if (plan.verdict == Plan::Verdict::refused) {
    run.state = RunRecord::State::failed;
    run.error = plan.reason;
  }

  const std::vector<Host> hosts = view.hosts();
  const auto& offered = jobs_.at(job.record.job).offered;
  for (std::size_t partition = 0; partition < plan.hosts.size(); ++partition) {
    const std::string& name = plan.hosts[partition];
    const auto host =
        std::find_if(hosts.begin(), hosts.end(), [&](const Host& other) { return other.name == name; });
    // The host must still have what the plan was offered, but for rounding.
    if (host == hosts.end() || !offered.contains(name) || !host->free.holds(0.999 * offered.at(name)))
      return false;
    run.instances.push_back({random_() | 1U, name, view.ledger.members().at(name).incarnation,
                             static_cast<std::uint16_t>(partition), plan.reserved[partition]});
  }
  run.placement = plan.placement;
  run.notices = plan.notices;
  run.planning_seconds = plan.seconds;
  write_(std::move(run));
  return true;
}

void Scheduler::set_note(const JobEntry& job, const std::string& note) {
  if (job.record.note == note) return;
  JobRecord record = job.record;
  record.note = note;
  ++record.revision;
  write_(std::move(record));
}

}  // namespace litebed::leader
