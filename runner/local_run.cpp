#include "runner/local_run.hpp"

#include <future>

#include <fmt/format.h>

#include "results/metrics/metrics.hpp"
#include "runner/live/live_service.hpp"
#include "runner/partitioning/thread_plan.hpp"
#include "runner/threaded_run.hpp"

namespace litebed::runner {

void execute_here(LiveRun& live, const LocalRun& run, RunProgress& progress) {
  const jobs::Experiment& experiment = live.experiment;
  CheckpointFile checkpoints(run.folder, experiment.provenance.digest());
  const auto execute = [&](const results::Layout& layout, std::vector<std::string> restored) {
    // Only the results need it, so a core that the run leaves idle computes it meanwhile.
    std::future<void> betweenness;
    if (experiment.clock == jobs::Clock::virtual_time && layout.hosts.size() < run.threads &&
        results::needs_betweenness(experiment))
      betweenness =
          std::async(std::launch::async, [&] { static_cast<void>(experiment.topology->betweenness()); });
    Recorder recorder(experiment, run.folder, live.log);
    recorder.show_progress_in(progress);
    results::write_run_files(
        run.folder, experiment, layout,
        run_on_threads(experiment, layout, recorder, &checkpoints, std::move(restored), &live));
    checkpoints.remove();
  };
  std::optional<std::string> notice;
  try {
    if (checkpoints.exists()) {
      auto [placement, states, steering] = checkpoints.restore();
      live.steerer.restore(steering);
      results::Layout layout{std::move(placement), std::vector(states.size(), run.host)};
      if (!steering.empty())
        layout.notices.emplace_back("the run has kept how it was steered before its checkpoint");
      if (run.threads_stated && states.size() != run.threads) {
        layout.notices.push_back(
            fmt::format("the run went on from its checkpoint on as many threads as it began on, which is {}",
                        states.size()));
      }
      return execute(layout, std::move(states));
    }
  } catch (const UnusableCheckpoint& reason) {
    notice = fresh_start_notice(reason.what());
    checkpoints.start_afresh();
  }
  results::Layout layout = plan_threads(experiment, run.threads, run.threads_stated, run.host);
  if (notice) layout.notices.push_back(*notice);
  execute(layout, {});
}

}  // namespace litebed::runner
