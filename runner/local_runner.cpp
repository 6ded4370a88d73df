#include "runner/local_runner.hpp"

#include <list>

#include <fmt/format.h>
#include <sys/mman.h>

#include "io/system/interruption.hpp"
#include "io/system/machine.hpp"
#include "jobs/settings/quantities.hpp"
#include "results/metrics/metrics.hpp"
#include "runner/crash_report.hpp"
#include "runner/live/job_control.hpp"
#include "runner/live/live_service.hpp"
#include "runner/local_run.hpp"

namespace litebed::runner {
namespace {

/// In shared memory, so that the parent sees what a forked process writes to it.
std::shared_ptr<RunProgress> shared_progress() {
  void* memory =
      ::mmap(nullptr, sizeof(RunProgress), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) io::throw_errno("cannot map memory");
  return {new (memory) RunProgress(), [](void* mapped) { ::munmap(mapped, sizeof(RunProgress)); }};
}

/// Starts a process for each run, in order, and reports each run's end to the results folder. A run waits
/// until its threads and its forecast memory fit beside the active runs, or until none is active.
class LocalRunner {
 public:
  LocalRunner(jobs::Job& job, ResultsFolder& results, JobControl& control, std::optional<std::size_t> threads)
      : job_(job),
        results_(results),
        control_(control),
        threads_stated_(threads.has_value()),
        threads_(threads.value_or(io::usable_cores())) {}

  void run(const std::vector<std::size_t>& runs, std::function<void(const SweepProgress&)> on_progress) {
    on_progress_ = std::move(on_progress);
    for (const std::size_t run : runs) {
      if (!io::interrupted() && !control_.is_stopped())
        start(run, std::max<std::size_t>(1, threads_ / runs.size()));
    }
    wait_until([this] { return active_.empty(); });
  }

 private:
  struct ActiveRun {
    std::size_t run;
    std::size_t threads;
    Bytes memory;
    /// Declared before `process`, so that the folder is removed only after the process has ended.
    std::shared_ptr<const jobs::ProgramFolder> program_folder;
    io::ChildProcess process;
    double requests;
    std::optional<Time> length;
    std::shared_ptr<const RunProgress> progress;
    bool warning_shown = false;
  };

  [[nodiscard]] Path error_file(std::size_t run) const { return scratch_.path() / std::to_string(run); }

  void start(std::size_t run, std::size_t threads) {
    std::shared_ptr<jobs::Experiment> experiment;
    try {
      experiment = job_.prepare(run);
      if (experiment->clock == jobs::Clock::real) threads = threads_;
      if (threads_stated_) check_fits_here(*experiment, threads);
    } catch (const InputError& error) {
      return results_.end_run(run, error.what());  // the other runs may not have this fault
    }
    if (experiment->hosts > 1)
      job_.notice("placement.hosts asks for several hosts, but without --agents there is only this one");
    // Computed before the fork, so that all runs share it.
    if (results::needs_betweenness(*experiment) && job_.sweep().runs() > 1)
      static_cast<void>(experiment->topology->betweenness());
    const Bytes memory = experiment->forecast.memory_on(threads);
    wait_until([&] { return active_.empty() || has_room(threads, memory); });
    if (io::interrupted() || control_.is_stopped()) return;

    const Path folder = results_.begin_run(run, /*keep_checkpoint=*/experiment->checkpoint.has_value());
    const auto progress = shared_progress();
    const LocalRun here{folder, host_, threads, threads_stated_};
    io::LineChannel to_parent(control_.open_link(run));
    const auto work = [&] {
      LiveRun live(job_, run, *experiment, to_parent, host_, log_path(folder, host_));
      execute_here(live, here, *progress);
    };
    active_.push_back({run, threads, memory, experiment->program_folder,
                       io::ChildProcess::fork([&] { return run_guarded(error_file(run), work); },
                                              {.output = log_path(folder, host_)}),
                       experiment->forecast.requests, experiment->forecast.length, progress});
  }

  [[nodiscard]] bool has_room(std::size_t threads, Bytes memory) const {
    for (const ActiveRun& other : active_) {
      threads += other.threads;
      memory.count += other.memory.count;
    }
    return threads <= threads_ && memory <= memory_;
  }

  template <class Condition>
  void wait_until(Condition condition) {
    for (collect_ended_runs(); !condition() && !io::interrupted(); collect_ended_runs()) {
      SweepProgress progress{0, requests_done_};
      for (ActiveRun& active : active_) {
        if (active.progress->has_warning && !std::exchange(active.warning_shown, true))
          progress.warnings.emplace_back(job_.sweep().id(active.run), active.progress->warning.data());
        progress.runs += active.progress->share_of(active.length);
        progress.requests += active.progress->share_of(active.length) * active.requests;
      }
      on_progress_(progress);
      control_.serve(std::chrono::milliseconds(50));
    }
  }

  void collect_ended_runs() {
    active_.remove_if([this](ActiveRun& active) {
      const auto exit = active.process.poll();
      if (!exit) return false;
      control_.close_link(active.run);
      requests_done_ += active.requests;
      const bool done = exit->succeeded() && results_.is_done(active.run);
      results_.end_run(active.run, done ? "" : cause_of_failure(error_file(active.run), *exit));
      return true;
    });
  }

  jobs::Job& job_;
  ResultsFolder& results_;
  JobControl& control_;
  bool threads_stated_;
  std::size_t threads_;
  Bytes memory_{io::usable_memory()};
  std::string host_ = io::host_name();
  io::TemporaryFolder scratch_;
  std::list<ActiveRun> active_;
  std::function<void(const SweepProgress&)> on_progress_;
  double requests_done_ = 0;
};

}  // namespace

void check_fits_here(const jobs::Experiment& experiment, std::size_t threads) {
  static const Bytes memory{io::usable_memory()};
  const double routers = experiment.scenario.graph->routers();
  const jobs::StatedResources& stated = experiment.resources;
  const Bytes needed = stated.memory ? Bytes{static_cast<std::uint64_t>(std::min(
                                           1e19, routers * static_cast<double>(stated.memory->count)))}
                                     : experiment.forecast.memory_on(threads);
  if (needed > memory) {
    throw InputError(fmt::format("the run needs {} {} of memory{}, and this machine has {}",
                                 stated.memory ? "by resources.memory" : "about", jobs::to_text(needed),
                                 threads > 1 ? fmt::format(" on {} threads", threads) : "",
                                 jobs::to_text(memory)));
  }
  if (stated.cores && routers * *stated.cores > io::usable_cores() * (1 + 1e-9)) {
    throw InputError(fmt::format("by resources.cpu the run needs {:g} cores, and this machine has {}",
                                 routers * *stated.cores, io::usable_cores()));
  }
}

void run_locally(jobs::Job& job, const std::vector<std::size_t>& runs, ResultsFolder& results,
                 JobControl& control, std::optional<std::size_t> threads,
                 const std::function<void(const SweepProgress&)>& on_progress) {
  LocalRunner(job, results, control, threads).run(runs, on_progress);
}

}  // namespace litebed::runner
