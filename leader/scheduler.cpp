#include "leader/scheduler.hpp"

#include "runner/checkpoint.hpp"

namespace litebed::leader {
namespace {

constexpr std::ptrdiff_t kMaxPlanners = 2;
constexpr std::size_t kMaxRunsPerPlan = 256;
/// More runs are planned when a job has fewer portable plans than this left.
constexpr std::size_t kFewPlans = 64;
constexpr int kMostBriefRunsPerCore = 16;
constexpr Time kQuickRun = std::chrono::milliseconds(400);

/// A held host stays in the list, with nothing free, so that a run waits for it and does not do without it.
std::vector<Host> less_held(std::vector<Host> hosts, const std::set<std::string>& held) {
  for (Host& host : hosts) {
    if (held.contains(host.name)) host.free = {};
  }
  return hosts;
}

bool fits_when_idle(const Plan& portable, std::vector<Host> hosts) {
  for (Host& host : hosts) host.free = host.capacity;
  return place(portable, std::move(hosts)).has_value();
}

std::map<std::string, Resources> free_by_host(const std::vector<Host>& hosts) {
  std::map<std::string, Resources> free;
  for (const Host& host : hosts) free[host.name] = host.free;
  return free;
}

bool has_new_room(const std::vector<Host>& hosts, const std::map<std::string, Resources>& before) {
  return std::any_of(hosts.begin(), hosts.end(), [&](const Host& host) {
    return !before.contains(host.name) || !before.at(host.name).holds(host.free);
  });
}

/// A run is planned only when all hosts have tried their Python, so that it gets as many as it can have.
std::string python_obstacle_to(const ClusterView& view, const JobEntry& job) {
  if (job.record.python.empty()) return "";
  const PythonSurvey survey = view.survey_python(job.record.python);
  if (!survey.untried.empty()) return "waits for the hosts to try their Python";
  if (std::ranges::none_of(survey.fitting, [&](const std::string& host) { return view.takes_work(host); }))
    return "waits for a host that takes work and whose Python fits. " + survey.describe_faults();
  return survey.faults.contains(view.self) ? "waits for a leader whose Python fits" : "";
}

/// What keeps all of the job's runs from starting; empty if nothing does.
std::string obstacle_to(const ClusterView& view, const JobEntry& job, bool has_hosts) {
  if (has_hosts) {
    return view.reachable_copies(job, kArchiveFile).empty() ? "waits for a host that has its archive"
                                                            : python_obstacle_to(view, job);
  }
  for (const auto& [host, status] : view.up) {
    if (status.set_aside) return "waits for a host that can start workers; on " + host + ": " + status.fault;
  }
  return "waits for a host that is neither draining nor out of disk space";
}

/// Nothing if the run has no checkpoint, or the hosts could never hold it. A checkpoint fixes the partitions,
/// which share cores if there are fewer hosts than before.
std::optional<Plan> plan_to_resume(const Restart& restart, const std::vector<Host>& hosts) {
  if (!restart.checkpoint) return std::nullopt;
  const RunRecord& attempt = *restart.checkpoint->attempt;
  Plan plan{.run = attempt.run,
            .verdict = Plan::Verdict::portable,
            .placement = attempt.placement,
            .notices = attempt.notices,
            .least_cores = 1};
  for (const PartitionInstance* instance : attempt.initial_instances())
    plan.reserved.emplace_back()[kMemory] = instance->reserved[kMemory];
  return fits_when_idle(plan, hosts) ? std::optional(std::move(plan)) : std::nullopt;
}

}  // namespace

std::vector<PlanRequest> Scheduler::step(const ClusterView& view) {
  const Ledger& ledger = view.ledger;
  for (const std::string& id : std::set(ledger.active()))
    supervise(view, ledger.jobs().at(id), jobs_.try_emplace(id, QueuedJob{view.now}).first->second);
  std::erase_if(jobs_, [&](const auto& job) {
    return !ledger.active().contains(job.first) || ledger.jobs().at(job.first).state() == JobState::cancelled;
  });
  std::vector<PlanRequest> requests;
  while (!offer_hosts(view, requests)) {
  }
  return requests;
}

void Scheduler::supervise(const ClusterView& view, const JobEntry& job, QueuedJob& queued) {
  queued.restarts.clear();
  queued.runs_under_way = 0;
  for (const std::uint32_t run : std::set(job.open)) {
    auto decision = decide_on_run(view, job, run);
    if (auto* restart = std::get_if<Restart>(&decision)) {
      queued.restarts.emplace(run, std::move(*restart));
    } else if (auto* final_record = std::get_if<RunRecord>(&decision)) {
      pace(queued, *final_record, view.now);
      for (const RunRecord& attempt : job.runs.at(run)) {
        migration_.forget(attempt);
        begun_at_.erase(attempt.attempt_id);
      }
      write_(std::move(*final_record));
    } else if (job.state() != JobState::cancelled) {
      // A migration rewrites the attempt, which leaves it in its place.
      for (std::size_t index = 0; index < job.runs.at(run).size(); ++index) {
        if (!is_under_way(view, job, job.runs.at(run)[index])) continue;
        ++queued.runs_under_way;
        pace(queued, job.runs.at(run)[index], view.now);
        migrate(view, job, job.runs.at(run)[index]);
      }
    }
  }
  std::erase_if(queued.portable_plans, [&](const auto& plan) {
    return !job.queued.contains(plan.first) && !queued.restarts.contains(plan.first);
  });
}

void Scheduler::pace(QueuedJob& queued, const RunRecord& attempt, Time now) const {
  const auto begun = begun_at_.find(attempt.attempt_id);
  if (begun == begun_at_.end()) return;
  if (now - begun->second > kQuickRun) {
    queued.brief_runs_per_core = 1;
  } else if (attempt.over()) {
    queued.brief_runs_per_core = std::min(queued.brief_runs_per_core + 1, kMostBriefRunsPerCore);
  }
}

void Scheduler::migrate(const ClusterView& view, const JobEntry& job, const RunRecord& attempt) {
  if (const auto pinned = pinned_partitions(job, attempt);
      !pinned.empty() && job.open.size() == 1 && job.queued.empty())
    set_note(job, pinned.back());
  if (auto instance = migration_.propose_move(view, job, attempt)) {
    RunRecord grown = attempt;
    instance->id = random_() | 1U;  // 0 means none
    grown.instances.push_back(std::move(*instance));
    write_(std::move(grown));
  }
}

void Scheduler::notice_hosts(const ClusterView& view, const std::vector<Host>& hosts) {
  decltype(known_hosts_) now;
  for (const Host& host : hosts) {
    std::vector<std::string>& unreached = now[host.name];
    for (const Host& other : hosts) {
      if (!host.reaches(other.name)) unreached.push_back(other.name);
    }
  }
  if (std::exchange(known_hosts_, now) == now) return;
  for (auto& [id, queued] : jobs_) {
    queued.blocked = false;
    const std::vector<Host> able = view.able_to_run(view.ledger.jobs().at(id), hosts);
    std::erase_if(queued.portable_plans,
                  [&](const auto& plan) { return !fits_when_idle(plan.second, able); });
  }
}

std::vector<const JobEntry*> Scheduler::jobs_in_order(const Ledger& ledger) const {
  std::map<std::tuple<std::size_t, Time, double, std::string_view>, const JobEntry*> by_turn;
  for (const auto& [id, queued] : jobs_) {
    const JobEntry& job = ledger.jobs().at(id);
    if (job.queued.empty() && queued.restarts.empty()) continue;
    by_turn[{queued.runs_under_way, queued.waiting_since, job.record.submitted, id}] = &job;
  }
  std::vector<const JobEntry*> jobs;
  jobs.reserve(by_turn.size());
  for (const auto& [turn, job] : by_turn) jobs.push_back(job);
  return jobs;
}

bool Scheduler::offer_hosts(const ClusterView& view, std::vector<PlanRequest>& requests) {
  const std::vector<const JobEntry*> jobs = jobs_in_order(view.ledger);
  if (jobs.empty()) return true;
  const std::vector<Host> all_hosts = view.hosts();
  notice_hosts(view, all_hosts);
  std::set<std::string> held;
  for (const JobEntry* job : jobs) {
    QueuedJob& queued = jobs_.at(job->record.job);
    if (!job->copies.contains(kArchiveFile)) continue;  // that record is about to arrive
    if (const std::string obstacle = obstacle_to(view, *job, !all_hosts.empty()); !obstacle.empty()) {
      set_note(*job, obstacle);
      continue;
    }
    const std::vector<Host> hosts = view.able_to_run(*job, less_held(all_hosts, held));
    if (Plan* portable = next_portable_plan(queued, hosts)) {
      if (portable->is_brief && portable->least_cores > 0)
        portable->least_cores = 1.0 / queued.brief_runs_per_core;
      if (const auto placed = place(*portable, hosts)) {
        begin(view, *job, *placed);
        return false;
      }
      const auto claim =
          job == jobs.back() ? std::nullopt : place(*portable, claimable_hosts(view, *job, held));
      queued.held = claim ? claim->hosts : std::vector<std::string>();
      if (job->open.empty()) set_note(*job, "waits for other runs to free their hosts");
    }
    if (auto request = request_plan(view, *job, hosts, held)) requests.push_back(std::move(*request));
    held.insert(queued.held.begin(), queued.held.end());
  }
  return true;
}

Plan* Scheduler::next_portable_plan(QueuedJob& queued, const std::vector<Host>& hosts) {
  for (auto& [run, restart] : queued.restarts) {
    if (auto plan = plan_to_resume(restart, hosts)) return &(queued.portable_plans[run] = std::move(*plan));
  }
  return queued.portable_plans.empty() ? nullptr : &queued.portable_plans.begin()->second;
}

std::vector<Host> Scheduler::claimable_hosts(const ClusterView& view, const JobEntry& job,
                                             const std::set<std::string>& held) const {
  const QueuedJob& queued = jobs_.at(job.record.job);
  const auto has_overtaken = [&](const RunRecord& attempt) {
    const auto begun = begun_at_.find(attempt.attempt_id);
    return begun != begun_at_.end() && begun->second > queued.waiting_since;
  };
  return view.able_to_run(job, less_held(view.hosts(has_overtaken), held));
}

std::optional<PlanRequest> Scheduler::request_plan(const ClusterView& view, const JobEntry& job,
                                                   const std::vector<Host>& hosts,
                                                   const std::set<std::string>& held) {
  QueuedJob& queued = jobs_.at(job.record.job);
  if (queued.planning || view.now < queued.postponed_until || queued.portable_plans.size() >= kFewPlans ||
      std::count_if(jobs_.begin(), jobs_.end(), [](const auto& other) { return other.second.planning; }) ==
          kMaxPlanners)
    return std::nullopt;

  std::vector<std::uint32_t> runs;
  for (const auto& [run, restart] : queued.restarts) {
    if (!queued.portable_plans.contains(run)) runs.push_back(run);
  }
  for (auto run = job.queued.begin(); run != job.queued.end() && runs.size() < kMaxRunsPerPlan; ++run) {
    if (!queued.portable_plans.contains(*run)) runs.push_back(*run);
  }
  if (runs.empty()) return std::nullopt;

  PlanRequest request{job.record.job, runs, job.record.spread, hosts, claimable_hosts(view, job, held), {}};
  if (queued.blocked && !has_new_room(hosts, queued.offered) &&
      !(queued.held.empty() && has_new_room(request.claimable, queued.claimable)))
    return std::nullopt;
  queued.planning = true;
  queued.blocked = false;
  queued.offered = free_by_host(hosts);
  queued.claimable = free_by_host(request.claimable);
  const auto without_python = view.survey_python(job.record.python).faults;
  for (const auto& [name, member] : view.ledger.members()) {
    if (!view.ledger.is_forgotten(name) && !without_python.contains(name))
      request.all.push_back({name, member.capacity, member.capacity});
  }
  return request;
}

void Scheduler::accept(const ClusterView& view, const std::string& id, const std::vector<Plan>& plans) {
  const JobEntry* job = view.ledger.find(id);
  if (!is_planning(id) || job == nullptr) return;
  QueuedJob& queued = jobs_.at(id);
  queued.planning = false;
  supervise(view, *job, queued);
  if (job->state() == JobState::cancelled) return;
  const auto hosts = [&] { return view.able_to_run(*job, view.hosts()); };
  for (const Plan& plan : plans) {
    if (plan.verdict == Plan::Verdict::postponed) {
      queued.postponed_until = view.now + std::chrono::seconds(5);
      return set_note(*job, plan.reason);
    }
    const auto restart = queued.restarts.find(plan.run);
    if (restart == queued.restarts.end() ? !job->queued.contains(plan.run)
                                         : plan_to_resume(restart->second, hosts()).has_value())
      continue;
    if (plan.verdict == Plan::Verdict::portable) {
      if (fits_when_idle(plan, hosts())) queued.portable_plans[plan.run] = plan;
      continue;
    }
    queued.held = plan.hosts;
    if (plan.verdict == Plan::Verdict::waits) {
      queued.blocked = true;
      return set_note(*job, queued.runs_under_way == 0 ? plan.reason : "");
    }
    // Each host must still have what the plan was offered, but for rounding. Else it is held for the next
    // plan.
    const FreeByHost free = free_by_host(hosts());
    for (const std::string& host : plan.hosts) {
      if (!free.contains(host) || !free.at(host).holds(0.999 * queued.offered[host])) return;
    }
    for (std::size_t partition = 0; partition < plan.hosts.size(); ++partition)
      queued.offered[plan.hosts[partition]] -= plan.reserved[partition];
    begin(view, *job, plan);
  }
}

void Scheduler::begin(const ClusterView& view, const JobEntry& job, const Plan& plan) {
  QueuedJob& queued = jobs_.at(job.record.job);
  RunRecord run{.job = job.record.job,
                .run = plan.run,
                .attempt = 1,
                .attempt_id = random_(),
                .placement = plan.placement,
                .notices = plan.notices,
                .planning_seconds = plan.seconds};
  if (auto restart = queued.restarts.extract(plan.run)) {
    auto& [checkpoint, remarks, notices] = restart.mapped();
    run.attempt = job.run(plan.run).attempt + 1;
    run.remarks = std::move(remarks);
    run.notices.insert(run.notices.end(), notices.begin(), notices.end());
    if (checkpoint && checkpoint->attempt->placement == plan.placement) {
      run.resumes = std::move(checkpoint->resumption);
    } else if (checkpoint) {
      run.notices.push_back(runner::fresh_start_notice("its partitions do not fit the hosts that are left"));
    }
  }
  if (plan.verdict == Plan::Verdict::refused) {
    run.state = RunRecord::State::failed;
    run.error = plan.reason;
  } else {
    begun_at_[run.attempt_id] = view.now;
    ++queued.runs_under_way;
  }
  for (std::size_t partition = 0; partition < plan.hosts.size(); ++partition) {
    const std::string& host = plan.hosts[partition];
    run.instances.push_back({random_() | 1U, host, view.ledger.members().at(host).incarnation,
                             static_cast<std::uint16_t>(partition), plan.reserved[partition]});
  }
  queued.waiting_since = view.now;
  queued.held.clear();
  queued.portable_plans.erase(run.run);
  write_(std::move(run));
  set_note(job, "");
}

void Scheduler::set_note(const JobEntry& job, const std::string& note) {
  if (job.record.note == note) return;
  JobRecord record = job.record;
  record.note = note;
  ++record.revision;
  write_(std::move(record));
}

}  // namespace litebed::leader
